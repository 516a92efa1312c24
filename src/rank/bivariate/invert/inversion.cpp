#include "rank/bivariate/invert/inversion.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "rank/bivariate/invert/granularity.h"
#include "rank/bivariate/invert/layout.h"

namespace exactcomp {

namespace {

// No series goes past this standardised frequency, where a ring would have a million nodes.
constexpr double kHighestFrequency = 600;

// What a series has still to gain is taken to be this many times its last change. Along a ridge
// (see has_ridge) it settles more slowly.
constexpr double kChangesToCome = 2, kChangesToComeOnRidge = 4;

// Of the goal, the share for all but the tilts left out.
constexpr double kSeriesShare = 0.97;

// One tilt's share of the tail, in units of exp(-cover.best).
class Cell {
 public:
  Cell(const Plane& plane, const Layout& layout, std::size_t tilt, const Window& window)
      : cover_(layout.problem.cover),
        tilt_(tilt),
        ridge_(has_ridge(plane, cover_.tilts[tilt])),
        window_(window),
        slicing_(layout.slicing),
        spectrum_(layout.problem.strata.front(), cover_.tilts[tilt], window, slicing_.on_lattice),
        region_(std::make_unique<Region>(cover_, tilt, window, slicing_)),
        scale_(std::exp(cover_.best - cover_.tilts[tilt].exponent + spectrum_.log_size_chance())),
        resolution_(std::min(layout.problem.resolution, kHighestFrequency)) {}

  double mass() const { return mass_; }
  double change() const { return change_; }
  double radius() const { return BivariateSpectrum::outer_radius(rings_ - 1); }
  double steps() const { return spectrum_.steps() + steps_; }
  double last_steps() const { return last_steps_; }
  bool can_grow() const { return radius() < resolution_; }
  double changes_to_come() const { return ridge_ ? kChangesToComeOnRidge : kChangesToCome; }

  // One change may be small by chance, so this share of the one before counts too.
  double memory() const { return memory_; }
  double noise() const {
    return changes_to_come() * std::max(std::abs(change_), memory_ * std::abs(earlier_change_));
  }

  // Returns false, and is of no more use, if that would take more than `allowed` steps.
  bool add_ring(double allowed) {
    const double before = steps();
    std::vector<BivariateSpectrum::Node> nodes;
    if (!spectrum_.ring(rings_, allowed, nodes)) return false;
    // The outer rings are small corrections, so each tilt may slice them in its own way.
    if (rings_ >= kFirstRings && !slicing_.on_lattice && !nodes.empty()) {
      Slicing own = slicing_;
      own.step = widest_slice(window_, BivariateSpectrum::outer_radius(rings_));
      if (window_.period.x / own.step > allowed / static_cast<double>(nodes.size())) return false;
      region_ = std::make_unique<Region>(cover_, tilt_, window_, own);
    }
    const double integration = region_->steps(nodes);
    if (integration > allowed) return false;
    steps_ += integration;

    const Region::Integral integral = region_->integrate(nodes);
    const double mass = untapered_ + scale_ * integral.tapered;
    earlier_change_ = std::exchange(change_, mass - mass_);
    mass_ = mass;
    untapered_ += scale_ * integral.full;
    note_strongest(nodes);
    last_steps_ = steps() - before;
    ++rings_;
    return true;
  }

 private:
  // The earlier change counts as far as the terms keep up: in proportion to their decay, and the
  // more, the stronger they still are.
  void note_strongest(const std::vector<BivariateSpectrum::Node>& nodes) {
    constexpr double kLeast = 0.04, kMost = 0.2, kOnRidge = 0.6, kPerDecay = 3, kPerStrength = 0.2;
    double strongest = 0;
    for (const auto& node : nodes) strongest = std::max(strongest, std::abs(node.value));
    const double decay = strongest / (std::exchange(strongest_, strongest) + kTiny);
    memory_ =
        ridge_ ? kOnRidge : std::min({kMost, kPerDecay * decay, kLeast + kPerStrength * strongest});
  }

  const Cover& cover_;
  std::size_t tilt_;
  bool ridge_;
  Window window_;
  Slicing slicing_;
  BivariateSpectrum spectrum_;
  std::unique_ptr<Region> region_;
  double scale_;
  double resolution_;
  int rings_ = 0;
  double untapered_ = 0, mass_ = 0, change_ = 0, earlier_change_ = 0, memory_ = 0, strongest_ = 0;
  double steps_ = 0, last_steps_ = 0;
};

// The cells grow in step. What one series smears over a border, its neighbour's then smears back,
// so their total settles long before each of them does.
class Series {
 public:
  Series(const Plane& plane, const Clustered& clustered, std::vector<std::size_t> live,
         const Query& query)
      : plane_(plane),
        clustered_(clustered),
        live_(std::move(live)),
        goal_(query.goal),
        layout_(lay_out(plane, clustered, live_, query)) {
    cells_.reserve(live_.size());
    for (std::size_t i = 0; i < live_.size(); ++i)
      cells_.emplace_back(plane, layout_, live_[i], layout_.windows[i]);
  }

  // The total mass, and its relative error.
  std::pair<double, double> run(Work& work) {
    // A ring has four times the nodes of the one before.
    constexpr double kRingGrowth = 4;
    const double before = begun_ ? steps() : 0;
    std::vector<Cell*> growing;
    if (!std::exchange(begun_, true)) {
      for (Cell& cell : cells_) growing.push_back(&cell);
      for (int ring = 0; ring < kFirstRings; ++ring) grow(growing, kInfinity);
      result_ = {mass_, error()};
    }
    double wanted = 0;
    while (!broken_ && !(growing = cells_to_grow()).empty()) {
      for (const Cell* cell : growing) wanted += kRingGrowth * cell->last_steps();
      const double left = work.left() - (steps() - before);
      if (wanted > left) break;
      wanted = 0;
      broken_ = !grow(growing, left);
      if (!broken_) result_ = {mass_, error()};
    }
    work.spend(steps() - before);
    work.want(wanted);
    return result_;
  }

 private:
  double steps() const {
    double sum = 0;
    for (const Cell& cell : cells_) sum += cell.steps();
    return sum;
  }

  const Tilt& tilt_of(const Cell& cell) const {
    return clustered_.cover.tilts[live_[&cell - cells_.data()]];
  }

  bool grow(const std::vector<Cell*>& growing, double allowed) {
    // Neighbours differ in resolution, so this share of each one's own noise stays.
    constexpr double kUncancelled = 0.02;
    const double limit = steps() + allowed;
    double change = 0, memory = 0, to_come = 0;
    for (Cell* cell : growing) {
      if (!cell->add_ring(limit - steps())) return false;
      change += cell->change();
      memory = std::max(memory, cell->memory());
      to_come = std::max(to_come, cell->changes_to_come());
    }
    mass_ += change;
    double squares = 0;
    for (const Cell& cell : cells_) {
      const bool grown = std::find(growing.begin(), growing.end(), &cell) != growing.end();
      squares += std::pow(cell.noise() * (grown ? kUncancelled : 1), 2);
    }
    const double earlier = std::exchange(change_, std::abs(change));
    noise_ = to_come * std::max(change_, memory * earlier) + std::sqrt(squares);
    return true;
  }

  // Of the error, the part that further rings can lower, or only reveal.
  double unsettled(const Cell& cell) const {
    const Tilt& tilt = tilt_of(cell);
    return std::abs(cell.mass()) *
           (streak_error(clustered_, tilt, cell.radius()) +
            atom_error(plane_, clustered_, tilt, layout_.slicing, cell.radius()));
  }

  double error() const {
    double error = noise_;
    for (const Cell& cell : cells_) {
      error +=
          unsettled(cell) +
          std::abs(cell.mass()) * lattice_error(plane_, clustered_, tilt_of(cell), layout_.slicing);
    }
    return error / mass_;
  }

  std::vector<Cell*> cells_to_grow() {
    const double goal = goal_.at(std::log(std::abs(mass_)) - clustered_.cover.best);
    double reducible = noise_;
    for (const Cell& cell : cells_) reducible += unsettled(cell);
    const double fixed = error() - reducible / mass_ + kBivariateErrorFloor;
    // Where the fixed part alone is past the goal, the series need only not add much to it.
    const double aim =
        (fixed < kSeriesShare * goal ? kSeriesShare * goal - fixed : fixed / 2) * mass_;
    std::vector<Cell*> growing;
    if (reducible <= aim) return growing;
    // Those that are left behind may add a quarter of the aim.
    const double quiet = aim / (4 * std::sqrt(cells_.size()));
    for (Cell& cell : cells_) {
      if (cell.can_grow() && cell.noise() + unsettled(cell) > quiet) growing.push_back(&cell);
    }
    return growing;
  }

  const Plane& plane_;
  Clustered clustered_;
  std::vector<std::size_t> live_;
  Goal goal_;
  Layout layout_;
  std::vector<Cell> cells_;
  double mass_ = 0, change_ = 0, noise_ = 0;
  std::pair<double, double> result_;
  bool begun_ = false, broken_ = false;  // the latter, by a ring that was left half done
};

}  // namespace

Continuation bivariate_series(const Plane& plane, const Clustered& clustered, const Query& query) {
  // A tilt under which a few draws carry all the weight has no series worth summing.
  constexpr double kMostLogCollision = -2;
  constexpr double kRoundings = 64;  // in the log of the tail
  const Cover& cover = clustered.cover;
  std::vector<std::size_t> live;
  // Chernoff's bound on what is left out is loose by about as much as it is on the rest.
  double left_out = 0;
  for (std::size_t k = 0; k < cover.tilts.size(); ++k) {
    if (cover.is_live(k) && log_collision(clustered.strata, cover.tilts[k]) < kMostLogCollision) {
      live.push_back(k);
    } else {
      left_out += std::exp(cover.best - cover.least[k]);
    }
  }
  if (live.empty() || left_out > kMostInversionError) return [](Work&) { return std::nullopt; };

  const auto series = std::make_shared<Series>(plane, clustered, std::move(live), query);
  const double fixed = left_out + kBivariateErrorFloor + kRoundings * kEpsilon * plane.log_splits;
  return [series, fixed, best = cover.best](Work& work) -> std::optional<Probability> {
    const auto [mass, error] = series->run(work);
    if (!(mass > 0 && error + fixed < kMostInversionError)) return {};
    return Probability::estimated(std::log(mass) - best, error + fixed, Route::kInverted);
  };
}

}  // namespace exactcomp
