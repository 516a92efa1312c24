#include "rank/bivariate/shared/method.h"

#include <algorithm>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/runtime.h"
#include "rank/bivariate/invert/cover.h"
#include "rank/bivariate/shared/disc.h"

namespace exactcomp {

namespace {

// The observations outside the heavy group. Their sums must be smooth.
struct Rest {
  Stratum stratum;  // `drawn` is from the whole
  Group heavy;      // of size 0 if there is none
  int largest = 0;  // tie group
  int gap = 0;      // the ranks that the heavy group takes from among the others

  explicit Rest(const Stratum& whole) : stratum(whole) {
    const auto smaller = [](const Group& a, const Group& b) { return a.size < b.size; };
    std::vector<Group>& groups = stratum.groups;
    const auto first = std::max_element(groups.begin(), groups.end(), smaller);
    if (first->size > kMostLightTie) {
      if (first != groups.begin() && first + 1 != groups.end()) gap = first->size;
      heavy = *first;
      groups.erase(first);
    }
    largest = std::max_element(groups.begin(), groups.end(), smaller)->size;
  }

  double expected() const {
    const double own = stratum.population();
    return stratum.drawn * own / (own + heavy.size);
  }

  bool is_smooth() const {
    constexpr int kMostObservations = 1000;  // whose binomial coefficients do not overflow
    constexpr int kFewestGroupsOfLargest = 15;
    constexpr double kFewestExpected = 6, kFewestOffLine = 10;
    const int population = stratum.population();
    if (population > kMostObservations || largest * kFewestGroupsOfLargest > population)
      return false;
    // The counts on the two sides of a wide gap would make lumps.
    if (2 * gap > population) return false;
    // The draws that have none off a line form a ridge.
    const auto groups = static_cast<double>(stratum.groups.size());
    const auto on_line = static_cast<double>(std::max(collinear_run(stratum.groups, Side::kLower),
                                                      collinear_run(stratum.groups, Side::kUpper)));
    return on_line > 2 ? expected() * (1 - on_line / groups) >= kFewestOffLine
                       : expected() >= kFewestExpected;
  }
};

class SharedInversion : public ResumableMethod {
 public:
  SharedInversion(const Plane& plane, Rest rest)
      : ResumableMethod("shared inversion"), plane_(plane), rest_(std::move(rest)) {}

  Forecast forecast(const Query& query, const Budget& budget, double) override {
    constexpr double kStepsPerQuery = 3e5;
    constexpr double kDeepestGuess = -28;  // without a heavy group, whose counts reach deeper
    if (budget.count_only || (rest_.heavy.size == 0 && query.goal.log_guess < kDeepestGuess))
      return {};
    queries_ = budget.queries;
    const double setup =
        serves(query) ? 0 : Spectra::usual_steps(rest_.stratum.population(), rest_.expected());
    return {setup, kStepsPerQuery, 0, query.goal.expected(), true};
  }

 private:
  static constexpr double kRarest = 1e-22;  // counts from the heavy group, all told
  static constexpr double kMostError = 0.03, kRounding = 1e-10;
  static constexpr int kMostListed = 3;  // so few drawn have no series, and their draws are listed
  static constexpr double kStepsPerDraw = 2, kStepsPerCoveredGroup = 3e3;

  // So many are drawn from the rest. Where that is over half, the others stand in, mirrored.
  struct Count {
    int drawn, fewer;
    double weight;
    Point origin;  // of the plane, on the axes of the series
    Point sd;
  };

  // Of one count's law, the mass inside the circle, and the errors that more rings can and cannot
  // lower.
  struct Part {
    const Count* count;
    double inside, open, fixed = 0;
    std::size_t rings = 0;
    std::optional<double> most_outside = {};  // by Chernoff's bounds, which are dearer than rings
  };

  Continuation begin(const Query& query) override {
    if (!serves(query)) prepare(depth_for(query));
    std::vector<Part> parts;
    for (const Count& count : counts_) parts.push_back(bounded(count, std::sqrt(query.t.value())));
    return [this, query, parts](Work& work) mutable { return go_on(query, parts, work); };
  }

  // The count whose error weighs most gets another ring, until the goal is met.
  std::optional<Probability> go_on(const Query& query, std::vector<Part>& parts, Work& work) {
    const double radius = std::sqrt(query.t.value());
    for (;; check_interrupt()) {
      double p = 0, error = kRarest, fixed = kRarest;
      for (const Part& part : parts) {
        p += part.count->weight * (query.side == Side::kLower ? part.inside : 1 - part.inside);
        error += part.count->weight * (part.open + part.fixed);
        fixed += part.count->weight * part.fixed;
      }
      const double goal = p > 0 ? query.goal.at(std::log(p)) * p : 0;
      Part& worst = *std::max_element(parts.begin(), parts.end(), [](auto& a, auto& b) {
        return a.count->weight * a.open < b.count->weight * b.open;
      });
      const bool stuck = worst.open == 0 || (fixed > goal && error < 2 * fixed);
      const double steps = steps_to_refine(worst);
      if (error <= goal || stuck || steps > work.left()) {
        if (error > goal) work.want(stuck ? kInfinity : steps);
        if (!(error < kMostError * p)) return {};
        return Probability::estimated(std::log(p), error / p + kRounding, Route::kInverted);
      }
      work.spend(steps + refine(worst, radius));
    }
  }

  Point turned(const Point& p) const { return {inner(axis_, p), cross(axis_, p)}; }

  // An absolute error of exp(-depth) is to be far within the goal. Past the greatest depth,
  // rounding error takes over.
  static double depth_for(const Query& query) {
    constexpr double kLeast = 18, kGreatest = 33, kSpare = 3;
    return std::clamp(kSpare - query.goal.log_guess - std::log(query.goal.expected()), kLeast,
                      kGreatest);
  }

  bool serves(const Query& query) const {
    return spectra_ && spectra_->depth() >= depth_for(query);
  }

  void prepare(double depth) {
    counts_.clear();
    std::vector<Group> groups = rest_.stratum.groups;
    const int n = rest_.stratum.population(), drawn = rest_.stratum.drawn;
    const Point mean = (1.0 / n) * total_of(rest_.stratum).value();
    axis_ = scatter(groups.data(), groups.data() + groups.size(), mean).long_axis();
    for (Group& group : groups) {
      const Point own = turned(point_of(group) - mean);
      group = {own.x, group.size, own.y};
    }
    const Covariance squares = scatter(groups.data(), groups.data() + groups.size(), {});
    const Point sd{std::sqrt(squares.xx / n), std::sqrt(squares.yy / n)};
    for (const Group& group : groups)
      widest_ = std::max(widest_, length({group.score / sd.x, group.second / sd.y}));
    SizeRange range{n, 0};
    for (int j = std::max(0, drawn - rest_.heavy.size); j <= std::min(drawn, n); ++j) {
      const double weight = Rf_dhyper(j, n, rest_.heavy.size, drawn, 0);
      if (weight < kRarest / drawn) continue;
      const int fewer = std::min(j, n - j);
      const Point centre = turned(j * mean + (drawn - j) * point_of(rest_.heavy));
      counts_.push_back({j, fewer, weight, (fewer < j ? 1 : -1) * centre,
                         std::sqrt(fewer * (n - fewer) / (n - 1.0)) * sd});
      range = {std::min(range.fewest, fewer), std::max(range.most, fewer)};
    }
    spectra_.emplace(std::move(groups), range, depth);
  }

  // Visits the circle where it passes the law, with the squared distance in standard deviations.
  template <typename Visit>
  void scan(const Count& count, double radius, Visit&& visit) const {
    constexpr double kPointsPerDeviation = 1.5;
    const double points = 4 * std::ceil(kPointsPerDeviation * kPi * radius / (2 * count.sd.y) + 2);
    for_each_in_band(count.origin, radius, spectra_->period().y / 2, points, [&](const Point& at) {
      visit(at, std::pow(at.x / count.sd.x, 2) + std::pow(at.y / count.sd.y, 2));
    });
  }

  // Wholly on the side of its mean, but for Bernstein's bound on the other.
  Part bounded(const Count& count, double radius) const {
    const auto inside = static_cast<double>(length(count.origin) < radius);
    if (count.fewer == 0) return {&count, inside, 0};
    // No point of the circle is nearer than the first, nor outside the band nearer than its edge.
    double distance = std::abs(length(count.origin) - radius) / count.sd.x;
    double nearest = spectra_->period().y / (2 * count.sd.y);
    bool crosses = false;
    if (distance < spectra_->period().x / count.sd.x) {
      scan(count, radius, [&](const Point& at, double own) {
        nearest = std::min(nearest, std::sqrt(own));
        crosses = crosses || std::abs(at.x) < spectra_->period().x / 2;
      });
      distance = std::max(distance, std::sqrt(std::max(0.0, nearest * nearest - 1)));
    }
    const double step =
        widest_ / std::sqrt(count.fewer * (1 - count.fewer / (rest_.stratum.population() + 0.0)));
    if (distance > count.fewer * step) return {&count, inside, 0};
    const double bound = 2 * std::exp(-distance * distance / (2 + 2 * step * distance / 3));
    if (!crosses) {
      // Chernoff's exponent grows at least in proportion to the distance.
      const double periods =
          2 * std::abs(length(count.origin) - radius) / length(spectra_->period());
      return {&count, inside, 0,
              std::min(bound, std::exp(-spectra_->depth() * std::max(1.0, periods)))};
    }
    return {&count, inside, std::min(1.0, bound)};
  }

  static std::size_t next_rings(const Part& part) {
    return std::max<std::size_t>(2, part.rings + 1);
  }

  double steps_to_list(const Part& part) const {
    return kStepsPerDraw * choose(rest_.stratum.population(), part.count->fewer);
  }

  double steps_for_rings(const Part& part) const {
    double steps = 0;
    for (std::size_t r = 0; r < next_rings(part); ++r)
      steps += spectra_->steps_for(r, part.count->fewer);
    return steps;
  }

  bool can_be_listed(const Part& part) const {
    constexpr double kMostSteps = 1e7;
    return steps_to_list(part) < kMostSteps;
  }

  bool is_listed(const Part& part) const {
    constexpr std::size_t kRingsBeforeListing = 4;
    return part.count->fewer <= kMostListed || steps_to_list(part) < steps_for_rings(part) / 2 ||
           (part.rings >= kRingsBeforeListing && can_be_listed(part));
  }

  // The series has seen nothing outside but its own noise.
  static bool wants_bound(const Part& part) {
    return part.rings > 0 && 1 - part.inside < part.open && !part.most_outside;
  }

  // New rings serve the other queries too.
  double steps_to_refine(const Part& part) const {
    if (wants_bound(part)) return 0;
    return is_listed(part) ? steps_to_list(part) : steps_for_rings(part) / std::sqrt(queries_);
  }

  // Returns the steps that the integral took.
  double refine(Part& part, double radius) {
    // The rings to come are taken to add so many times the last. That may be small by chance, so
    // its terms count too, as if their signs were random.
    constexpr double kRingsToCome = 3;
    constexpr std::size_t kMostRings = 7;
    const Count& count = *part.count;
    if (is_listed(part)) {
      part = {&count, spectra_->share_inside(count.fewer, count.origin, radius), 0};
      return 0;
    }
    double steps = 0;
    if (wants_bound(part)) {
      part.most_outside = bound_outside(count, radius);
      steps = kStepsPerCoveredGroup * static_cast<double>(rest_.stratum.groups.size());
    } else if (part.rings < kMostRings) {
      part.rings = next_rings(part);
      const DiscMass mass = mass_in_disc(*spectra_, count.fewer, part.rings, count.origin, radius);
      part.inside = std::clamp(mass.inside, 0.0, 1.0);
      part.open = kRingsToCome * (std::abs(mass.last_ring) + std::sqrt(mass.last_squares));
      part.fixed = std::exp(-spectra_->depth()) +
                   granularity(count, radius, std::min(part.inside, 1 - part.inside));
      steps = mass.steps;
    }
    if (part.most_outside && *part.most_outside < part.open + part.fixed) {
      part.inside = 1 - (part.open = *part.most_outside / 2);
      part.fixed = 0;
    }
    if (can_be_listed(part)) {
      part.open += std::exchange(part.fixed, 0);
    } else if (part.open < part.fixed / 4 || part.rings == kMostRings) {
      part.fixed += std::exchange(part.open, 0);
    }
    return steps;
  }

  double bound_outside(const Count& count, double radius) const {
    Sums centre;
    centre.add(count.drawn - rest_.stratum.drawn, point_of(rest_.heavy));
    const Plane given({rest_.stratum.groups, count.drawn}, {{1, 1}, centre});
    return std::exp(cover_circle(given, given.strata, radius, Side::kUpper).log_bound());
  }

  // What no series sees, where the smaller side of the circle holds `tail`. Single draws fall on
  // either side at random. The lines of a lattice, too, are half a line off wherever the circle
  // runs along them.
  double granularity(const Count& count, double radius, double tail) const {
    constexpr double kAtomDeviations = 2;
    // A small circle is as hard as a far one: it holds few of the draws.
    const double small = std::max(1.0, 2 * count.sd.y / radius);
    const double depth = std::max(std::sqrt(1 - 2 * std::log(2 * tail + kTiny)), small);
    const Stratum& rest = rest_.stratum;
    const double n = rest.population(), tie = n / static_cast<double>(rest.groups.size());
    const double atom = std::exp(-log_choose(n, count.fewer) / tie);
    double error = atom + kAtomDeviations * std::sqrt(atom * tail);
    for (const Point& lattice : {Point{1, 0}, Point{0, 1}}) {
      const Point normal = turned(lattice);
      const double span = tie * inner(plane_.unit, lattice);
      const double sd = length(scaled(normal, count.sd)), sd_along = count.sd.x * count.sd.y / sd;
      const double zone = std::max(std::sqrt(2 * radius * span), radius * span / sd_along);
      const double seen = std::max(zone, sd_along);
      double all = kTiny, along = 0;
      scan(count, radius, [&](const Point& at, double squared) {
        const double aside = cross(normal, at - count.origin) / seen;
        all += std::exp(-squared / 2);
        along += std::exp(-(squared + aside * aside) / 2) * zone / seen;
      });
      error += tail * depth * span / (2 * sd) * along / all;
    }
    // And so are its points, by an amount that falls as their number to the power 3 / 4.
    const double cell = tie * tie * plane_.unit.x * plane_.unit.y / (count.sd.x * count.sd.y);
    return error + tail * std::pow(depth * small * cell, 0.75) / 2;
  }

  const Plane& plane_;
  Rest rest_;
  Point axis_;  // along which the rest varies most
  double queries_ = 1;
  double widest_ = 0;  // the farthest observation from their mean, in standard deviations
  std::vector<Count> counts_;
  std::optional<Spectra> spectra_;
};

}  // namespace

void add_shared_inversion(const Plane& plane, Methods& methods) {
  Rest rest(plane.stratum);
  if (rest.is_smooth())
    methods.push_back(std::make_unique<SharedInversion>(plane, std::move(rest)));
}

}  // namespace exactcomp
