#include "rank/sample/simulation.h"

#include <algorithm>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// Draws without replacement, by the first steps of a Fisher-Yates shuffle.
class Urn {
 public:
  Urn(const std::vector<Group>& groups, const Generator& generator) : generator_(generator) {
    for (const Group& group : groups) balls_.insert(balls_.end(), group.size, group);
    refill();
  }

  void refill() { left_ = balls_.size(); }

  const Group& draw() {
    const std::size_t chosen = generator_.index(left_);
    std::swap(balls_[chosen], balls_[--left_]);
    return balls_[left_];
  }

 private:
  const Generator& generator_;
  std::vector<Group> balls_;
  std::size_t left_ = 0;
};

constexpr double kStepsPerDraw = 30;

}  // namespace

std::vector<Total> random_sums(const Strata& strata, int replicates, const Generator& generator) {
  std::vector<Total> sums(replicates);
  InterruptPoll poll;
  for (const Stratum& stratum : strata) {
    // Drawing the smaller sample is quicker; the other's sum is what remains.
    const int rest = stratum.population() - stratum.drawn;
    const bool complement = rest < stratum.drawn;
    Total all;
    for (const Group& group : stratum.groups) all.add_product(complement * group.size, group.score);
    Urn urn(stratum.groups, generator);
    for (Total& sum : sums) {
      sum.add(all.high);
      sum.low += all.low;
      urn.refill();
      const int draws = std::min(rest, stratum.drawn);
      for (int i = 0; i < draws; ++i) sum.add(complement ? -urn.draw().score : urn.draw().score);
      poll.advance(kStepsPerDraw * (draws + 1));
    }
  }
  return sums;
}

std::vector<double> random_quadratics(const std::vector<Group>& groups, std::vector<int> samples,
                                      int replicates, const Generator& generator) {
  std::sort(samples.begin(), samples.end());
  std::vector<double> statistics(replicates);
  Urn urn(groups, generator);
  InterruptPoll poll;
  for (double& statistic : statistics) {
    urn.refill();
    double last = 0, last_second = 0;
    for (std::size_t j = 0; j + 1 < samples.size(); ++j) {
      double sum = 0, second = 0;
      for (int i = 0; i < samples[j]; ++i) {
        const Group& ball = urn.draw();
        sum += ball.score;
        second += ball.second;
      }
      statistic += (sum * sum + second * second) / samples[j];
      last -= sum;
      last_second -= second;
      poll.advance(kStepsPerDraw * samples[j]);
    }
    statistic += (last * last + last_second * last_second) / samples.back();
  }
  return statistics;
}

std::vector<double> random_statistics(const Statistic& statistic, int replicates,
                                      const Generator& generator) {
  std::vector<Urn> urns;
  for (const Block& block : statistic.design().blocks()) urns.emplace_back(block.groups, generator);
  const int k = statistic.samples();
  std::vector<double> statistics(replicates);
  InterruptPoll poll;
  for (double& t : statistics) {
    std::vector<Total> totals(kMostScores * k);
    for (std::size_t b = 0; b < urns.size(); ++b) {
      urns[b].refill();
      for (const Cell& cell : statistic.design().blocks()[b].cells) {
        for (int i = 0; i < cell.size; ++i) {
          const Group& ball = urns[b].draw();
          for (int s = 0; s < statistic.scores(); ++s)
            totals[s * k + cell.sample].add(ball.*kScores[s]);
        }
        poll.advance(kStepsPerDraw * cell.size);
      }
    }
    std::vector<double> sums(totals.size());
    std::transform(totals.begin(), totals.end(), sums.begin(),
                   [](Total sum) { return sum.value(); });
    t = statistic.of(sums.data());
  }
  return statistics;
}

}  // namespace exactcomp
