// Partitions index the monomials in which permutation moments are written. A part is a power of the
// first score and a power of the second, that one observation is raised to.
#ifndef EXACTCOMP_RANK_SEVERAL_PARTITIONS_H
#define EXACTCOMP_RANK_SEVERAL_PARTITIONS_H

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace exactcomp {

class Partitions {
 public:
  using Powers = std::array<int, 2>;

  // One part added to an earlier partition. The first is the empty one.
  struct Term {
    int part = 0, rest = 0;
    int length = 0, repeats = 0;  // of all its parts, and of those equal to `part`
    Powers weight = {};
    double ways = 1;  // to divide numbered factors into its parts

    int degree() const { return weight[0] + weight[1]; }
  };

  // All of degree up to `degree`, in order of it.
  Partitions(int scores, int degree);

  const std::vector<Powers>& parts() const { return parts_; }
  const std::vector<Term>& terms() const { return terms_; }

  // The partition with the parts of both.
  int joined(int a, int b) const { return index_.at(keys_[a] + keys_[b]); }

  // For each partition, the mean of the product of its parts over distinct observations, given each
  // part's sum over all `population` of them; 0 where there are too few.
  std::vector<double> distinct_means(const std::vector<double>& power_sums,
                                     double population) const;

  // The sums behind those means are polynomials in the parts' sums, and the products of those are
  // again partitions. These are the polynomials, if the parts of degree 1 sum to 0.
  struct Monomial {
    int term;
    double coefficient;
  };
  std::vector<std::vector<Monomial>> distinct_sums() const;

 private:
  // A partition that comes of putting a term's part on the same observation as one of the rest.
  struct Clash {
    int term, times;
  };

  void find_clashes(const std::vector<std::uint64_t>& part_keys);

  std::vector<Powers> parts_;
  std::vector<Term> terms_;
  std::vector<std::uint64_t> keys_;  // sums of a random number for each part
  std::unordered_map<std::uint64_t, int> index_;
  std::vector<Clash> clashes_;
  std::vector<std::size_t> clash_ends_;
};

}  // namespace exactcomp

#endif
