// An independent count for the studies. It shares nothing with the package: scores are whole
// numbers, weights are long doubles, and no draw is left out.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

namespace {

struct Atom {
  std::int64_t x, y;
  long double ways;

  bool operator<(const Atom& other) const { return x != other.x ? x < other.x : y < other.y; }
};

using List = std::vector<Atom>;
using Table = std::map<int, List>;  // by the number drawn

struct TooDear {};

class Counter {
 public:
  explicit Counter(double work) : work_(work) {}

  void spend(double work) {
    if ((work_ -= work) < 0) throw TooDear{};
  }

  // Every way to take one draw from each table, with between `fewest` and `most` drawn.
  Table product(const Table& a, const Table& b, int fewest, int most) {
    Table result;
    for (const auto& [i, left] : a) {
      for (auto j = b.lower_bound(fewest - i); j != b.end() && i + j->first <= most; ++j) {
        List& list = result[i + j->first];
        for (const Atom& shift : j->second) {
          spend(static_cast<double>(left.size()) * kWorkPerAtom);
          for (const Atom& atom : left) {
            list.push_back({atom.x + shift.x, atom.y + shift.y, atom.ways * shift.ways});
          }
        }
      }
    }
    for (auto& entry : result) join_equal(entry.second);
    return result;
  }

 private:
  static constexpr double kWorkPerAtom = 20;  // beside one pair of atoms that is only compared

  static void join_equal(List& list) {
    std::stable_sort(list.begin(), list.end());
    std::size_t kept = 0;
    for (const Atom& atom : list) {
      if (kept > 0 && !(list[kept - 1] < atom)) {
        list[kept - 1].ways += atom.ways;
      } else {
        list[kept++] = atom;
      }
    }
    list.resize(kept);
  }

  double work_;
};

Table nothing() { return {{0, {{0, 0, 1}}}}; }

// `groups` has the columns x, y, size, count and block, and a block's rows are together.
class Problem {
 public:
  Problem(const Rcpp::NumericMatrix& groups, double work) : groups_(groups), counter_(work) {
    const int rows = groups.nrow();
    const bool blocked = groups(rows - 1, 4) != groups(0, 4);
    for (int g = 0; g < rows; ++g) {
      x_ += static_cast<std::int64_t>(groups(g, 0)) * static_cast<int>(groups(g, 3));
      y_ += static_cast<std::int64_t>(groups(g, 1)) * static_cast<int>(groups(g, 3));
    }
    if (blocked) {
      halves_ = {nothing(), nothing()};
      for (int first = 0, last = 0; first < rows; first = last) {
        while (last < rows && groups(last, 4) == groups(first, 4)) ++last;
        const int drawn = total(3, first, last);
        Table& half = halves_[halves_[0][0].size() > halves_[1][0].size()];
        half = counter_.product(half, {{0, draws(first, last, drawn, drawn)[drawn]}}, 0, 0);
      }
      return;
    }
    drawn_ = total(3, 0, rows);
    std::vector<double> options{0};
    for (int g = 0; g < rows; ++g) {
      options.push_back(options.back() + std::log1p(std::min<double>(groups(g, 2), drawn_)));
    }
    const auto middle = std::lower_bound(options.begin(), options.end() - 1, options.back() / 2);
    const int cut = static_cast<int>(middle - options.begin());
    halves_ = {draws(0, cut, drawn_ - total(2, cut, rows), drawn_),
               draws(cut, rows, drawn_ - total(2, 0, cut), drawn_)};
  }

  // The shares of the draws whose first sum is at most, and at least, the observed one.
  std::vector<double> linear(std::int64_t tolerance) {
    long double all = 0, below = 0, above = 0;
    for (const auto& [i, left] : halves_[0]) {
      const List& right = halves_[1][drawn_ - i];
      std::vector<long double> before{0}, after(right.size() + 1);
      for (const Atom& atom : right) before.push_back(before.back() + atom.ways);
      for (std::size_t j = right.size(); j > 0; --j) after[j - 1] = after[j] + right[j - 1].ways;
      const auto up_to = [&](std::int64_t x) {
        return std::lower_bound(right.begin(), right.end(), Atom{x + 1, 0, 0}) - right.begin();
      };
      for (const Atom& atom : left) {
        all += atom.ways * before.back();
        below += atom.ways * before[up_to(x_ - atom.x + tolerance)];
        above += atom.ways * after[up_to(x_ - atom.x - tolerance - 1)];
      }
    }
    return {static_cast<double>(std::log(below / all)), static_cast<double>(std::log(above / all))};
  }

  // The same for the sum of the two squared standardised sums.
  std::vector<double> bivariate() {
    const std::int64_t population = total(2, 0, groups_.nrow());
    std::int64_t sums[2] = {0, 0};
    long double weights[2] = {0, 0};
    for (int c = 0; c < 2; ++c) {
      for (int g = 0; g < groups_.nrow(); ++g) {
        sums[c] += static_cast<std::int64_t>(groups_(g, c)) * static_cast<int>(groups_(g, 2));
      }
      for (int g = 0; g < groups_.nrow(); ++g) {
        const long double deviation =
            groups_(g, c) - static_cast<long double>(sums[c]) / population;
        weights[c] += groups_(g, 2) * deviation * deviation;
      }
      if (weights[c] > 0) weights[c] = 1 / weights[c];
    }
    const auto statistic = [&](std::int64_t x, std::int64_t y) {
      const long double a = population * x - drawn_ * sums[0],
                        b = population * y - drawn_ * sums[1];
      return a * a * weights[0] + b * b * weights[1];
    };
    const long double observed = statistic(x_, y_), tolerance = 1e-16L * observed;
    for (const auto& [i, left] : halves_[0]) {
      counter_.spend(static_cast<double>(left.size() * halves_[1][drawn_ - i].size()));
    }
    long double below = 0, equal = 0, above = 0;
    for (const auto& [i, left] : halves_[0]) {
      const List& right = halves_[1][drawn_ - i];
      for (const Atom& a : left) {
        long double own[3] = {0, 0, 0};
        for (const Atom& b : right) {
          const long double excess = statistic(a.x + b.x, a.y + b.y) - observed;
          own[(excess >= -tolerance) + (excess > tolerance)] += b.ways;
        }
        below += a.ways * own[0];
        equal += a.ways * own[1];
        above += a.ways * own[2];
      }
    }
    const long double all = below + equal + above;
    return {static_cast<double>(std::log((below + equal) / all)),
            static_cast<double>(std::log((above + equal) / all))};
  }

 private:
  int total(int column, int first, int last) const {
    int sum = 0;
    for (int g = first; g < last; ++g) sum += static_cast<int>(groups_(g, column));
    return sum;
  }

  Table draws(int first, int last, int fewest, int most) {
    Table table = nothing();
    int to_come = total(2, first, last);
    for (int g = first; g < last; ++g) {
      const int size = static_cast<int>(groups_(g, 2));
      const auto x = static_cast<std::int64_t>(groups_(g, 0)),
                 y = static_cast<std::int64_t>(groups_(g, 1));
      Table own;
      long double ways = 1;
      for (int k = 0; k <= std::min(size, most); ways = ways * (size - k) / (k + 1), ++k) {
        own[k] = {{k * x, k * y, ways}};
      }
      table = counter_.product(table, own, fewest - (to_come -= size), most);
    }
    return table;
  }

  const Rcpp::NumericMatrix& groups_;
  Counter counter_;
  std::vector<Table> halves_;
  int drawn_ = 0;
  std::int64_t x_ = 0, y_ = 0;
};

}  // namespace

// The logs of the lower and the upper tail; nothing if that takes more than `work`.
// [[Rcpp::export]]
std::vector<double> reference_log_tails(const Rcpp::NumericMatrix& groups, bool bivariate,
                                        double tolerance, double work) {
  try {
    Problem problem(groups, work);
    return bivariate ? problem.bivariate() : problem.linear(static_cast<std::int64_t>(tolerance));
  } catch (const TooDear&) {
    return {};
  }
}
