// The largest of several normal variables of unit variance, or of their absolute values. Each way
// to its distribution implements this interface, and TMaximum turns any of them into a t law.
#ifndef EXACTCOMP_MAXT_NORMAL_MAXIMUM_H
#define EXACTCOMP_MAXT_NORMAL_MAXIMUM_H

namespace exactcomp::maxt {

// From the most accurate. R/maxt-law.R puts these into words.
enum class Route { kQuadrature, kSeries, kSampling };

class NormalMaximum {
 public:
  NormalMaximum(double dimension, bool two_sided) : dimension_(dimension), two_sided_(two_sided) {}
  NormalMaximum(const NormalMaximum&) = delete;
  NormalMaximum& operator=(const NormalMaximum&) = delete;
  virtual ~NormalMaximum() = default;

  // log P(max <= x), or log P(max > x) for x >= 0. It never depends on what was asked earlier.
  virtual double log_tail(double x, bool lower) = 0;

  // The same, for a caller that will ask for many values.
  virtual double repeated_log_tail(double x, bool lower) { return log_tail(x, lower); }

  // A safe estimate of the absolute error of either tail, as a share of the upper one.
  virtual double relative_error(double x) = 0;

  // The relative accuracy to which an integral of a tail is worth taking.
  virtual double tolerance() const = 0;

  virtual Route route() const = 0;

  // Whether some mean is not 0. There is then only a lower tail.
  virtual bool shifted() const { return false; }

  double dimension() const { return dimension_; }
  bool two_sided() const { return two_sided_; }

 private:
  double dimension_;
  bool two_sided_;
};

}  // namespace exactcomp::maxt

#endif
