#include "rank/bivariate/invert/spectrum.h"

#include <algorithm>

#include "numeric/taper.h"

namespace exactcomp {

namespace {

std::vector<double> sheared(const TiltedStratum& draw, double shear) {
  std::vector<double> ys = draw.ys();
  for (std::size_t g = 0; g < ys.size(); ++g) ys[g] -= shear * draw.xs()[g];
  return ys;
}

}  // namespace

Window find_window(const Strata& strata, const Tilt& tilt, const Point& span) {
  // Less than exp(-16) of the tilted mass is outside, which for a normal law is past 5.5
  // deviations.
  constexpr double kDepth = 16, kNormalReach = 5.5;
  constexpr double kWidestPeriod = 16;  // in deviations
  Window window;
  window.shear = tilt.xy / tilt.xx;
  window.sd = {std::sqrt(tilt.xx),
               std::sqrt(std::max(tilt.yy - window.shear * tilt.xy, kThinnest * tilt.yy))};
  const auto fit = [&](double Point::*axis, const Point& towards) {
    const double sd = window.sd.*axis, lattice = span.*axis;
    const auto reach = [&](double sign) {
      return tilted_reach(strata, tilt, sign * towards, kNormalReach / sd, kDepth) + lattice;
    };
    window.low.*axis = -reach(-1);
    window.period.*axis = reach(1) - window.low.*axis;
    window.points.*axis = 2 * std::ceil(window.period.*axis / lattice / 2) + 1;
    if (lattice > 0) window.period.*axis = window.points.*axis * lattice;
    // A thin ridge with rare, far excursions is not resolved until the later rings.
    window.sd.*axis = std::max(sd, window.period.*axis / kWidestPeriod);
  };
  fit(&Point::x, {1, 0});
  fit(&Point::y, {-window.shear, 1});
  return window;
}

BivariateSpectrum::BivariateSpectrum(const Stratum& stratum, const Tilt& tilt, const Window& window,
                                     bool on_lattice)
    : window_(window),
      draw_(stratum, tilt.strata.front(), tilt.slope, false),
      step_{2 * kPi / window.period.x, 2 * kPi / window.period.y},
      origin_{draw_.origin_x().minus({tilt.target.x}), draw_.origin_y().minus({tilt.target.y})},
      along_x_(draw_.xs(), step_.x),
      along_y_(sheared(draw_, window.shear), step_.y),
      phasors_(draw_.xs().size()) {
  origin_.y -= window.shear * origin_.x;
  // With few ties most rank sums are whole, though the lattice is one of halves. A peak there
  // must
  // be high enough to matter, and far higher than unrelated phases would make it.
  constexpr double kMostLoss = 8, kShareOfUsualLoss = 0.3;
  peaks_at_top_ =
      on_lattice && draw_.move_to(phasors(draw_.xs(), window.points.x / 2 * step_.x)) <
                        std::min(kMostLoss, kShareOfUsualLoss * tilt.strata.front().variance);
}

double BivariateSpectrum::radius(double j, double l) const {
  j = std::abs(j);
  if (peaks_at_top_) j = std::min(j, window_.points.x / 2 - j);
  return length({j * step_.x * window_.sd.x, l * step_.y * window_.sd.y});
}

double BivariateSpectrum::loss(long long j, long long l) {
  multiply(along_x_(j), along_y_(l), phasors_);
  constexpr double kStepsPerLook = 60, kStepsPerGroup = 10;
  steps_ += kStepsPerLook;
  poll_.advance(kStepsPerGroup * static_cast<double>(phasors_.size()));
  return draw_.move_to(phasors_);
}

bool BivariateSpectrum::ring(int index, double steps, std::vector<Node>& nodes) {
  outer_ = outer_radius(index);
  inner_ = index == 0 ? 0 : outer_ / 2;
  // A node's part in the mass outside a circle falls as its frequency to the power 1.5.
  constexpr double kDepth = 17, kLeastDepth = 9;
  negligible_ = std::max(kLeastDepth, kDepth - 1.5 * std::log1p(inner_));
  most_steps_ = this->steps() + steps;
  found_ = &nodes;
  const auto last = [&](double Point::*axis, double reach) {
    return static_cast<long long>(
        std::min(reach / (step_.*axis * window_.sd.*axis), (window_.points.*axis - 1) / 2));
  };
  const long long j = last(&Point::x, peaks_at_top_ ? kInfinity : outer_);
  search({-j, j, 0, last(&Point::y, outer_)});
  std::sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) {
    return std::make_pair(a.l, a.j) < std::make_pair(b.l, b.j);
  });
  return this->steps() <= most_steps_;
}

// Halves the box until it is outside the ring, or the loss at its middle rules all of it out.
void BivariateSpectrum::search(const Box& box) {
  const long long j = box.j_first + (box.j_last - box.j_first) / 2,
                  l = (box.l_first + box.l_last) / 2;
  const Point half{static_cast<double>(box.j_last - j) * step_.x * window_.sd.x,
                   static_cast<double>(box.l_last - l) * step_.y * window_.sd.y};
  const double middle = radius(static_cast<double>(j), static_cast<double>(l));
  const double reach = length(half);
  if (middle - reach >= outer_ || middle + reach < inner_ || steps() > most_steps_) return;
  if (reach == 0) {
    if ((l == 0 && j < 0) || loss(j, l) >= negligible_) return;
    const double phase =
        static_cast<double>(j) * step_.x * origin_.x + static_cast<double>(l) * step_.y * origin_.y;
    const Complex value = draw_.value(phasors_) * std::polar(j == 0 && l == 0 ? 1.0 : 2.0, phase);
    return found_->push_back({j, l, value, taper(2 * middle / outer_ - 1)});
  }
  if (std::sqrt(2 * loss(j, l)) - reach > std::sqrt(2 * negligible_)) return;
  if (half.x >= half.y) {
    search({box.j_first, j, box.l_first, box.l_last});
    search({j + 1, box.j_last, box.l_first, box.l_last});
  } else {
    search({box.j_first, box.j_last, box.l_first, l});
    search({box.j_first, box.j_last, l + 1, box.l_last});
  }
}

}  // namespace exactcomp
