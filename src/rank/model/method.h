// One way to a tail, which knows its own cost and its own error. Work is predicted and counted in
// steps of about a nanosecond, never read off a clock, so the route depends on the data alone.
#ifndef EXACTCOMP_RANK_MODEL_METHOD_H
#define EXACTCOMP_RANK_MODEL_METHOD_H

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "numeric/total.h"
#include "rank/model/probability.h"

namespace exactcomp {

enum class Side { kLower, kUpper };

inline Side opposite(Side side) { return side == Side::kLower ? Side::kUpper : Side::kLower; }

// The relative error that will do.
struct Goal {
  using Promise = double (*)(double log_p);

  Promise promise = nullptr;  // the statistic's own, for a tail of exp(log_p)
  double tol = 0;             // if positive, it stands in place of the promise
  double loosened = 0;        // the promise is no closer than this
  double log_guess = 0;       // of the tail, for forecasts

  double at(double log_p) const { return tol > 0 ? tol : std::max(promise(log_p), loosened); }
  double expected() const { return at(log_guess); }
};

// P(T <= t) or P(T >= t); without `inclusive`, P(T < t) or P(T > t).
struct Query {
  Total t;
  Side side = Side::kUpper;
  bool inclusive = true;
  Goal goal = {};
  double log_observed_ways = -kInfinity;  // so many splits are known to have T = t

  bool is_same_tail(const Query& other) const {
    return t.minus(other.t) == 0 && side == other.side;
  }
  Query complement() const { return {t, opposite(side), !inclusive, goal, log_observed_ways}; }
};

// What an Effort allows one null distribution.
struct Budget {
  double counting_steps = 0;  // a count of all the queries within this is taken before all else
  double longer_counting_steps = 0;  // the same, after an estimate whose error can be seen
  double steps = 0;                  // the most that one tail may take
  double longest_count = 0;          // the most that one tail may take by counting
  double bytes = 0;
  double queries = 1;               // how many tails will be asked for
  bool count_only = false;          // refuse what cannot be counted within `counting_steps`
  std::string_view only_method;     // if given, the name of the only method to use
  std::string_view without_method;  // and of one not to use, in the smaller problems too

  // For a smaller problem that a method poses.
  Budget with_free_choice() const {
    Budget free = *this;
    free.only_method = {};
    return free;
  }
};

struct Cost {
  double steps = kInfinity;
  double bytes = 0;
};

// The default says that the method does not apply.
struct Forecast {
  double setup = kInfinity;  // steps that all queries share, and that are still to be taken
  double each = 0;           // steps for each query
  double bytes = 0;
  double error = 0;    // the relative error expected; 0 for a count
  bool trial = false;  // the steps are a guess, and the method stops when its work runs out

  double steps(double queries) const { return setup + queries * each; }

  // Of a count, with `more` for each query.
  static Forecast of(const Cost& cost, double more = 0) { return {cost.steps, more, cost.bytes}; }

  // For an error that falls as the root of the work: the same method, cut off at `enough` steps.
  Forecast cut_to(double enough, double queries) const {
    const double share = std::min(1.0, std::max(enough, 1.0) / steps(queries));
    return {share * setup, share * each, bytes, error / std::sqrt(share), trial};
  }
};

class Work {
 public:
  explicit Work(double steps) : left_(steps) {}

  double left() const { return left_; }
  bool is_spent() const { return left_ <= 0; }
  void spend(double steps) { left_ -= steps; }

  // A method that stops before a stage that it cannot afford says what that stage would take.
  void want(double steps) { wanted_ = steps; }
  double wanted() const { return wanted_; }

 private:
  double left_;
  double wanted_ = 0;
};

class Method {
 public:
  explicit Method(std::string_view name) : name_(name) {}
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  std::string_view name() const { return name_; }

  // Must be quick beside the tail itself. Once it is clear that all the queries would take more
  // than `enough` steps, it may say that the method does not apply.
  virtual Forecast forecast(const Query& query, const Budget& budget, double enough) = 0;

  // Follows a forecast for the same query. Empty if the method has no estimate to trust; a bound
  // is not one. A trial spends its `work` as it goes; any other is charged at least its forecast.
  virtual std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) = 0;

 private:
  std::string_view name_;
};

// The likeliest to be cheap come first, because each forecast limits the planning of the next.
using Methods = std::vector<std::unique_ptr<Method>>;

}  // namespace exactcomp

#endif
