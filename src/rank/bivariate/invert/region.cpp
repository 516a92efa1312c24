#include "rank/bivariate/invert/region.h"

#include <algorithm>

namespace exactcomp {

namespace {

// Calls visit(x, width) for the slices between two x. A segment's ends move as a square root near
// x = -radius and radius, so the slices crowd there: they are even in the angle inside, and in a
// like variable outside.
template <typename Visit>
void for_each_slice(const Slicing& slicing, double from, double to, Visit&& visit) {
  const auto midpoints = [](double first, double last, double step, auto&& at) {
    const auto end = static_cast<long long>(std::ceil(last / step - 0.5));
    for (auto k = static_cast<long long>(std::ceil(first / step - 0.5)); k < end; ++k) {
      at((static_cast<double>(k) + 0.5) * step);
    }
  };
  if (slicing.on_lattice) {
    const double origin = slicing.origin.x - slicing.span.x / 2;
    return midpoints(from - origin, to - origin, slicing.span.x,
                     [&](double x) { visit(origin + x, slicing.span.x); });
  }
  const double radius = slicing.radius;
  const double turn = kPi / std::ceil(kPi * std::max(radius, 1.0) / slicing.step);
  const auto angle = [&](double x) { return std::acos(std::clamp(-x / radius, -1.0, 1.0)); };
  midpoints(angle(from), angle(to), turn,
            [&](double a) { visit(-radius * std::cos(a), radius * std::sin(a) * turn); });
  const double bend = std::max(radius, 1.0);
  const auto place = [&](double beyond) {
    return std::sqrt(std::max(0.0, beyond) * (beyond + 2 * bend));
  };
  for (const double sign : {-1, 1}) {
    const auto [near, far] = std::minmax({sign * from - radius, sign * to - radius});
    if (far <= 0) continue;
    midpoints(near > 0 ? place(near) : 0, place(far), slicing.step, [&](double u) {
      visit(sign * (radius + std::hypot(u, bend) - bend), slicing.step * u / std::hypot(u, bend));
    });
  }
}

}  // namespace

Region::Region(const Cover& cover, std::size_t tilt, const Window& window, const Slicing& slicing)
    : tilt_(cover.tilts[tilt]),
      window_(window),
      slicing_(slicing),
      y_span_(slicing.on_lattice ? slicing.span.y : 0) {
  const double start = tilt_.target.x + window.low.x;
  const double reach = slicing.side == Side::kLower ? slicing.radius : kInfinity;
  for_each_slice(slicing, std::max(start, -reach), std::min(start + window.period.x, reach),
                 [&](double x, double width) { add_slice(cover, tilt, x, width); });
}

void Region::add_slice(const Cover& cover, std::size_t tilt, double x, double width) {
  double low = tilt_.target.y + window_.shear * (x - tilt_.target.x) + window_.low.y;
  double high = low + window_.period.y;
  // Keeps the y with gain * y >= lead.
  const auto keep = [&](double gain, double lead, bool on_equality) {
    if (gain > 0) low = std::max(low, lead / gain);
    if (gain < 0) high = std::min(high, lead / gain);
    if (gain == 0 && (lead > 0 || (lead == 0 && !on_equality))) high = -kInfinity;
  };
  const double own = tilt_.exponent_at({x, 0});
  for (std::size_t k = 0; k < cover.tilts.size() && low < high; ++k) {
    keep(tilt_.slope.y - cover.tilts[k].slope.y, cover.tilts[k].exponent_at({x, 0}) - own,
         k >= tilt);
  }
  // The series smears the mass on an edge of the support, so the fences are moved out a little.
  const double margin = 2 / std::max(2.0, length(tilt_.slope));
  for (const Tilt& fence : cover.fences) {
    keep(-fence.slope.y, fence.exponent_at({x, 0}) - cover.empty - margin * length(fence.slope),
         true);
  }
  const double inside = slicing_.radius * slicing_.radius - x * x;
  if (slicing_.side == Side::kLower) {
    const double half_chord = std::sqrt(std::max(inside, 0.0));
    return add_segment(x, width, std::max(low, -half_chord), std::min(high, half_chord));
  }
  if (inside <= 0) return add_segment(x, width, low, high);
  add_segment(x, width, low, std::min(high, -std::sqrt(inside)));
  add_segment(x, width, std::max(low, std::sqrt(inside)), high);
}

void Region::add_segment(double x, double width, double low, double high) {
  if (y_span_ > 0) {  // the first lattice point inside, and the first one past the end
    low = slicing_.origin.y + y_span_ * std::ceil((low - slicing_.origin.y) / y_span_);
    high = slicing_.origin.y + y_span_ * std::ceil((high - slicing_.origin.y) / y_span_);
  }
  if (!(low < high)) return;
  const Point start = Point{x, low} - tilt_.target, end = Point{x, high} - tilt_.target;
  constexpr double kWeightless = 20;  // the log of an untilting that leaves nothing
  if (std::min(inner(tilt_.slope, start), inner(tilt_.slope, end)) > kWeightless) return;
  x_.push_back(start.x);
  low_.push_back(start.y - window_.shear * start.x);
  high_.push_back(end.y - window_.shear * start.x);
  low_weight_.push_back(width * std::exp(-inner(tilt_.slope, start)));
  high_weight_.push_back(width * std::exp(-inner(tilt_.slope, end)));
}

// Along each segment, the integral (on a lattice, the sum) of exp(-(slope + i frequency) y).
void Region::kernel(long long l, std::size_t first, PhasorCache& at_low, PhasorCache& at_high,
                    ComplexVector& result) const {
  const Complex decay{tilt_.slope.y, 2 * kPi * static_cast<double>(l) / window_.period.y};
  constexpr double kNoDecay = 1e-6;  // below this, the closed form would cancel
  const bool flat = std::abs(decay) * window_.period.y < kNoDecay;
  const Complex factor = flat          ? 0
                         : y_span_ > 0 ? y_span_ * std::exp(decay * y_span_ / 2.0) /
                                             (2.0 * std::sinh(decay * y_span_ / 2.0))
                                       : 1.0 / decay;
  const ComplexVector &low = at_low(l), &high = at_high(l);
  for (std::size_t i = 0, s = first; i < result.size(); ++i, ++s) {
    const double re = low_weight_[s] * low.re[i] - high_weight_[s] * high.re[i];
    const double im = low_weight_[s] * low.im[i] - high_weight_[s] * high.im[i];
    result.re[i] =
        flat ? low_weight_[s] * (high_[s] - low_[s]) : re * factor.real() - im * factor.imag();
    result.im[i] = re * factor.imag() + im * factor.real();
  }
}

Region::Integral Region::integrate(const std::vector<BivariateSpectrum::Node>& nodes) const {
  constexpr std::size_t kChunk = 256;  // keeps the phasors in the cache
  Integral integral;
  InterruptPoll poll;
  for (std::size_t first = 0; first < x_.size() && !nodes.empty(); first += kChunk) {
    const std::size_t count = std::min(kChunk, x_.size() - first);
    const auto cache = [&](const std::vector<double>& positions, double period) {
      return PhasorCache({&positions[first], &positions[first] + count}, -2 * kPi / period);
    };
    PhasorCache at_x = cache(x_, window_.period.x), at_low = cache(low_, window_.period.y),
                at_high = cache(high_, window_.period.y);
    ComplexVector along(count);
    long long l = -1;
    for (const BivariateSpectrum::Node& node : nodes) {
      if (node.l != l) kernel(l = node.l, first, at_low, at_high, along);
      const double term = (node.value * dot(along, at_x(node.j))).real();
      integral.full += term;
      integral.tapered += node.taper * term;
      poll.advance(2.0 * kChunk);
    }
  }
  const double area = window_.period.x * window_.period.y;
  return {integral.full / area, integral.tapered / area};
}

}  // namespace exactcomp
