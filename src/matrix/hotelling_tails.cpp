#include "matrix/hotelling_tails.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numeric/log_space.h"

namespace exactcomp::matrix {
namespace {

// The density is followed until it has fallen by this many factors of e.
constexpr double kNegligibleFall = 36;
// One Gauss rule integrates a piece's polynomial times an exponential that falls by this much.
constexpr double kFallPerRule = 6;

}  // namespace

HotellingTails::HotellingTails(const RootLaw& law, const CellRule& rule)
    : law_(law), rule_(&rule), density_(law, rule) {
  do {
    if (!density_.advance(pieces_)) throw std::runtime_error("The trace's density was lost.");
  } while (pieces_.back().rise > 0);
  // Heights are summed outwards from the centre, where their digits matter most.
  centre_ = pieces_.size() - 1;
  log_heights_.resize(pieces_.size());
  for (std::size_t i = centre_; i-- > 0;) log_heights_[i] = log_heights_[i + 1] - pieces_[i].rise;
  for (std::size_t i = 0; i <= centre_; ++i) {
    log_masses_.push_back(log_mass(i, 0, pieces_[i].width));
  }
  log_total_ = log_add(log_mass_below(centre()), log_mass_above(centre()));
}

bool HotellingTails::has_piece(std::size_t index) {
  while (index >= pieces_.size() && !lost_) {
    const double log_height = log_heights_.back() + pieces_.back().rise;
    const double work = static_cast<double>(pieces_.size() - centre_) * chain_work(law_.count, 1);
    lost_ = work > kMostWork || !density_.advance(pieces_);
    if (lost_) break;
    log_heights_.push_back(log_height);
    log_masses_.push_back(log_mass(pieces_.size() - 1, 0, pieces_.back().width));
  }
  return index < pieces_.size();
}

// Between two offsets in a piece, starting from the end at which the exponential is high.
double HotellingTails::log_mass(std::size_t index, double from, double to) const {
  const DensityPiece& piece = pieces_[index];
  const double steepness = std::abs(piece.slope);
  const double length = std::min(to - from, kNegligibleFall / steepness);
  const int parts = 1 + static_cast<int>(length * steepness / kFallPerRule);
  const double high = piece.slope > 0 ? to : from;
  double sum = 0;
  for (int part = 0; part < parts; ++part) {
    for (int i = 0; i < rule_->size(); ++i) {
      const double distance = length * (part + rule_->node(i)) / parts;
      const double offset = piece.slope > 0 ? high - distance : high + distance;
      sum += rule_->weight(i) * std::exp(-steepness * distance) *
             rule_->interpolate(piece.polynomial.data(), offset / piece.width);
    }
  }
  return log_heights_[index] + piece.slope * high + std::log(sum * std::max(length, 0.0) / parts);
}

// The last piece that starts at or below log_t.
std::size_t HotellingTails::piece_at(double log_t) {
  while (pieces_.back().from <= log_t && has_piece(pieces_.size())) continue;
  const auto after = std::partition_point(pieces_.begin() + 1, pieces_.end(),
                                          [&](const DensityPiece& p) { return p.from <= log_t; });
  return after - pieces_.begin() - 1;
}

double HotellingTails::log_mass_below(double log_t) {
  const double power = law_.power_at_zero(law_.count);
  const double before_start = log_heights_[0] - std::log(power);
  if (log_t <= density_.start()) return before_start + power * (log_t - density_.start());
  const std::size_t last = piece_at(log_t);
  double sum = log_add(before_start, log_mass(last, 0, log_t - pieces_[last].from));
  for (std::size_t i = last; i-- > 0 && log_heights_[i + 1] > sum - kNegligibleFall;) {
    sum = log_add(sum, log_masses_[i]);
  }
  return sum;
}

double HotellingTails::log_mass_above(double log_t) {
  if (log_t > far_end()) return log_mass_above(far_end()) - law_.beta * (log_t - far_end());
  const std::size_t first = piece_at(log_t);
  if (!has_piece(first + 1)) return kNaN;
  double sum = log_mass(first, log_t - pieces_[first].from, pieces_[first].width);
  for (std::size_t i = first + 1; has_piece(i); ++i) {
    if (log_heights_[i] < sum - kNegligibleFall) return sum;
    sum = log_add(sum, log_masses_[i]);
  }
  return kNaN;
}

double HotellingTails::log_tail(double log_t, bool upper) {
  return (upper ? log_mass_above(log_t) : log_mass_below(log_t)) - log_total_;
}

}  // namespace exactcomp::matrix
