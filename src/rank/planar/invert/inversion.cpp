#include "rank/planar/invert/inversion.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "rank/planar/invert/granularity.h"
#include "rank/planar/invert/layout.h"

namespace exactcomp {

namespace {

constexpr double kSearchSteps = 3e6;

// One tilt's share of the tail, in units of exp(-cover.best).
class Cell {
 public:
  Cell(const Clustered& clustered, std::size_t tilt, const Window& window, const Slicing& slicing,
       bool ridge)
      : ridge_(ridge),
        cover_(clustered.cover),
        tilt_(tilt),
        window_(window),
        slicing_(slicing),
        spectrum_(clustered.strata.front(), cover_.tilts[tilt], window, slicing.on_lattice),
        region_(std::make_unique<Region>(cover_, tilt, window, slicing)),
        scale_(std::exp(cover_.best - cover_.tilts[tilt].exponent + spectrum_.log_size_chance())),
        resolution_(std::min(clustered.resolution, 600.0)) {
    while (rings_ < kFirstRings) add_ring(kInfinity);
  }

  double mass() const { return mass_; }
  double squared_noise() const { return noise_ * noise_; }
  double radius() const { return PlanarSpectrum::outer_radius(rings_ - 1); }
  double steps() const { return spectrum_.steps() + steps_; }
  bool can_grow() const { return !stuck_ && radius() < resolution_; }

  void add_ring(double steps) {
    std::vector<PlanarSpectrum::Node> nodes;
    stuck_ = !spectrum_.ring(rings_, steps, nodes);
    // The outer rings are small corrections, so each tilt may slice them in its own way.
    if (!stuck_ && rings_ >= kFirstRings && !slicing_.on_lattice && !nodes.empty()) {
      Slicing own = slicing_;
      own.step = widest_slice(window_, PlanarSpectrum::outer_radius(rings_));
      stuck_ = window_.period.x / own.step * static_cast<double>(nodes.size()) > 4 * steps;
      if (!stuck_) region_ = std::make_unique<Region>(cover_, tilt_, window_, own);
    }
    const double integration = static_cast<double>(nodes.size() * region_->segments());
    stuck_ = stuck_ || integration > steps;
    if (stuck_) return;
    steps_ += integration;

    double strongest = 0;
    for (const auto& node : nodes) strongest = std::max(strongest, std::norm(node.value));
    const Region::Integral integral = region_->integrate(nodes);
    const double change = std::abs(untapered_ + scale_ * integral.tapered - mass_);
    mass_ = untapered_ + scale_ * integral.tapered;
    untapered_ += scale_ * integral.full;
    // One change may be small by chance, so the one before counts as far as the terms keep up.
    const double decay = std::sqrt(strongest / (std::exchange(strongest_, strongest) + 1e-300));
    const double share = std::min({0.4, 3 * decay, 0.08 + std::sqrt(strongest) / 2});
    noise_ = 2 * std::max(change, share * change_);
    change_ = ridge_ ? std::max(change, 0.6 * change_) : change;
    // A ridge along a border of the region leaks out of it, and comes back slowly.
    if (ridge_) noise_ = (change > 0.05 * std::abs(mass_) ? 20 : 4) * change_;
    ++rings_;
  }

 private:
  bool ridge_;
  const Cover& cover_;
  std::size_t tilt_;
  Window window_;
  Slicing slicing_;
  PlanarSpectrum spectrum_;
  std::unique_ptr<Region> region_;
  double scale_;
  double resolution_;
  int rings_ = 0;
  bool stuck_ = false;
  double untapered_ = 0, mass_ = 0, change_ = 0, noise_ = 0, strongest_ = 0, steps_ = 0;
};

// A heavy tie group splits the distribution into streaks, one for each count drawn from it. Their
// spacing revives the series by this standardised frequency.
double streak_frequency(const Stratum& stratum, const Tilt& tilt) {
  const StratumTilt& own = tilt.strata.front();
  double widest = 0;
  for (const Group& group : stratum.groups) {
    const double variance = own.weight(group, tilt.slope);
    widest = std::max(widest, variance * (1 - variance / own.variance));
  }
  return 2 * kPi * std::sqrt(widest);
}

}  // namespace

std::optional<Probability> invert_plane(const Plane& plane, const Clustered& clustered,
                                        const Query& query, Work& work) {
  const Cover& cover = clustered.cover;
  std::vector<std::size_t> live;
  double left_out = 0;
  for (std::size_t k = 0; k < cover.tilts.size(); ++k) {
    const bool smooth = log_collision(clustered.strata, cover.tilts[k]) < -2;
    if (cover.is_live(k) && smooth) {
      live.push_back(k);
    } else {
      left_out += std::exp(cover.best - cover.least[k]);
    }
  }
  if (live.empty()) return {};

  const Layout layout = lay_out(plane, clustered, live, query);
  std::vector<Cell> cells;
  for (std::size_t i = 0; i < live.size(); ++i) {
    cells.emplace_back(layout.problem, live[i], layout.windows[i], layout.slicing,
                       has_ridge(plane, cover.tilts[live[i]]));
  }
  const auto total = [&](double (Cell::*part)() const) {
    double sum = 0;
    for (const Cell& cell : cells) sum += (cell.*part)();
    return sum;
  };
  const auto noise = [&] { return std::sqrt(total(&Cell::squared_noise)); };
  const double most_steps = work.left();

  // Look for revivals: as far as heavy ties demand, and on while that is cheap.
  double unseen = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    Cell& cell = cells[i];
    if (cell.mass() < 1e-3 * total(&Cell::mass)) continue;
    const double needed = 2 * streak_frequency(clustered.strata.front(), cover.tilts[live[i]]);
    while (cell.can_grow() &&
           (cell.radius() < needed || (query.goal.polishes() && cell.steps() < kSearchSteps))) {
      cell.add_ring((most_steps - total(&Cell::steps)) / 2);
    }
    if (cell.radius() < needed)
      unseen += std::abs(cell.mass()) * 2 * std::max(1.0, cover.approach.depth) / needed;
  }
  for (;;) {
    const double promised = query.goal.at(std::log(std::abs(total(&Cell::mass))) - cover.best);
    const double goal = promised *
                        (query.goal.polishes() && total(&Cell::steps) < 3e7 ? 0.05 : 0.4) *
                        total(&Cell::mass);
    Cell* worst = nullptr;
    for (Cell& cell : cells) {
      if (cell.can_grow() && (!worst || cell.squared_noise() > worst->squared_noise()))
        worst = &cell;
    }
    if (!worst || noise() <= goal || std::sqrt(worst->squared_noise()) < 0.1 * noise()) break;
    worst->add_ring(most_steps - total(&Cell::steps));
  }

  const double mass = total(&Cell::mass);
  work.spend(total(&Cell::steps));
  double error = noise() + unseen;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    error += std::abs(cells[i].mass()) * granular_error(plane, clustered, cover.tilts[live[i]],
                                                        layout.slicing, cells[i].radius());
  }
  // Chernoff's bound on what is left out is loose by about as much as it is on the rest.
  error = error / mass + left_out + 1e-4 + 64 * kEpsilon * log_splits(clustered.strata);
  if (!(mass > 0 && error < 1)) return {};
  return Probability::estimated(std::log(mass) - cover.best, error, Route::kInverted);
}

}  // namespace exactcomp
