#include "rank/several/moments.h"

#include <cmath>
#include <map>
#include <mutex>
#include <utility>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// How many moments are found, and the steps for the means of the partitions, for each tie group and
// for a product of two polynomials.
struct Order {
  int scores, moments;
  double means, group, product;
};

// Past 14 moments of one score, rounding error takes over; past 8 of two, the partitions are too
// many.
constexpr Order kOfOne{1, 14, 3e5, 60, 6e5}, kOfTwo{2, 8, 2e6, 200, 6e5},
    kQuick{1, 8, 2e4, 35, 6e3};

const Order& order_of(const Design& design, Detail detail) {
  return design.scores() > 1 ? kOfTwo : detail == Detail::kQuick ? kQuick : kOfOne;
}

// Polynomials in the partitions whose weights are even, cut off at twice the order.
class EvenPolynomials {
 public:
  explicit EvenPolynomials(const Order& order) : partitions(order.scores, 2 * order.moments) {
    const std::vector<Partitions::Term>& terms = partitions.terms();
    std::vector<int> place(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      place[i] = static_cast<int>(even.size());
      if (terms[i].weight[0] % 2 == 0 && terms[i].weight[1] % 2 == 0)
        even.push_back(static_cast<int>(i));
    }
    for (const int a : even) {
      for (const int b : even) {
        if (terms[a].degree() + terms[b].degree() > terms.back().degree()) break;
        products_.push_back(place[partitions.joined(a, b)]);
      }
      ends_.push_back(products_.size());
    }
  }

  std::vector<double> product(const std::vector<double>& a, const std::vector<double>& b) const {
    std::vector<double> result(even.size());
    for (std::size_t i = 0, at = 0; i < even.size(); at = ends_[i++]) {
      for (std::size_t j = 0; a[i] != 0 && at + j < ends_[i]; ++j)
        result[products_[at + j]] += a[i] * b[j];
    }
    return result;
  }

  Partitions partitions;
  std::vector<int> even;

  // The product of the samples' polynomials, from how many there are of each size. The last one is
  // kept, because it is most of the work and the rows of a screen all ask for it.
  std::vector<double> of_samples(const std::map<int, int>& sizes) const;

 private:
  mutable std::mutex mutex_;
  mutable std::map<int, int> last_sizes_;
  mutable std::vector<double> last_product_;
  std::vector<int> products_;
  std::vector<std::size_t> ends_;
};

// They depend on no data.
template <const Order& kOrder>
const EvenPolynomials& polynomials() {
  static const EvenPolynomials ring(kOrder);
  return ring;
}

double factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }

// exp(the sample's share of the statistic), as a sum over the ways in which the factors of each of
// its powers fall on distinct observations.
std::vector<double> sample_polynomial(const EvenPolynomials& ring, int size) {
  const std::vector<Partitions::Term>& terms = ring.partitions.terms();
  const int degree = terms.back().degree();
  std::vector<double> choices = {1}, divisors = {1}, polynomial;
  for (int i = 0; i < degree; ++i) choices.push_back(choices.back() * std::max(size - i, 0));
  for (int r = 1; 2 * r <= degree; ++r) divisors.push_back(divisors.back() * r * size);
  for (const int i : ring.even) {
    const Partitions::Term& term = terms[i];
    polynomial.push_back(term.ways * choices[term.length] / divisors[term.weight[0] / 2] /
                         divisors[term.weight[1] / 2]);
  }
  return polynomial;
}

std::vector<double> EvenPolynomials::of_samples(const std::map<int, int>& sizes) const {
  if (const std::lock_guard lock(mutex_); sizes == last_sizes_) return last_product_;
  std::vector<double> all(even.size());
  all[0] = 1;
  for (const auto& [size, count] : sizes) {
    std::vector<double> power = sample_polynomial(*this, size);
    for (int left = count; left > 0; left /= 2) {
      if (left % 2 == 1) all = product(all, power);
      if (left > 1) power = product(power, power);
    }
    check_interrupt();
  }
  std::map<int, int> key = sizes;  // copied first, so that a failure leaves the two in step
  const std::lock_guard lock(mutex_);
  last_product_ = all;
  last_sizes_.swap(key);
  return all;
}

std::map<int, int> samples_by_size(const Design& design) {
  std::map<int, int> counts;
  for (const Cell& cell : design.blocks().front().cells) ++counts[cell.size];
  return counts;
}

}  // namespace

std::vector<double> power_sums(const std::vector<Group>& groups, const Partitions& partitions) {
  const std::vector<Partitions::Powers>& parts = partitions.parts();
  const int degree = partitions.terms().back().degree();
  std::vector<double> first(degree + 1), second(degree + 1, 1), pending(parts.size());
  std::vector<Total> totals(parts.size());
  constexpr std::size_t kBatch = 16;  // so few terms add up without harm
  for (std::size_t g = 0; g < groups.size(); ++g) {
    first[0] = groups[g].size;
    for (int r = 1; r <= degree; ++r) {
      first[r] = first[r - 1] * groups[g].score;
      second[r] = second[r - 1] * groups[g].second;
    }
    for (std::size_t p = 0; p < parts.size(); ++p)
      pending[p] += first[parts[p][0]] * second[parts[p][1]];
    if (g % kBatch > 0 && g + 1 < groups.size()) continue;
    for (std::size_t p = 0; p < parts.size(); ++p) totals[p].add(std::exchange(pending[p], 0));
  }
  for (std::size_t p = 0; p < parts.size(); ++p) {
    pending[p] = parts[p][0] + parts[p][1] == 1 ? 0 : totals[p].value();  // the scores are centred
  }
  return pending;
}

double exact_moments_steps(const Design& design, Detail detail) {
  constexpr double kProductsPerDoubling = 1.5;
  const Order& order = order_of(design, detail);
  double products = 0;
  for (const auto& [size, count] : samples_by_size(design))
    products += 1 + kProductsPerDoubling * std::log2(count);
  return order.means + order.product * products +
         order.group * static_cast<double>(design.blocks().front().groups.size());
}

// The samples' polynomials multiply, and each partition then stands for its distinct mean.
Moments exact_moments(const Design& design, Detail detail) {
  const EvenPolynomials& ring = design.scores() > 1        ? polynomials<kOfTwo>()
                                : detail == Detail::kQuick ? polynomials<kQuick>()
                                                           : polynomials<kOfOne>();
  const std::vector<double> product = ring.of_samples(samples_by_size(design));
  const Block& block = design.blocks().front();
  const std::vector<double> means =
      ring.partitions.distinct_means(power_sums(block.groups, ring.partitions), block.population());
  const int order = order_of(design, detail).moments;
  std::vector<Total> sums(order + 1);
  Moments moments{{}, std::vector<double>(order + 1)};
  for (std::size_t i = 0; i < ring.even.size(); ++i) {
    const int r = ring.partitions.terms()[ring.even[i]].degree() / 2;
    sums[r].add(product[i] * means[ring.even[i]]);
    moments.rounding[r] += std::abs(product[i] * means[ring.even[i]]);
  }
  for (int r = 0; r <= order; ++r) {
    moments.values.push_back(sums[r].value() * factorial(r));
    moments.rounding[r] *= kEpsilon * factorial(r);
  }
  return moments;
}

}  // namespace exactcomp
