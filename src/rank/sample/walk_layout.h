// How a walk on the splits of a design holds them. A small cell has a slot for each observation. A
// large one has only a column of counts, with a row for each score, so that one move can carry many
// observations. Close scores may then be merged, as far as the tilt cannot tell them apart.
#ifndef EXACTCOMP_RANK_SAMPLE_WALK_LAYOUT_H
#define EXACTCOMP_RANK_SAMPLE_WALK_LAYOUT_H

#include <vector>

#include "rank/model/statistic.h"

namespace exactcomp {

inline Scores scores_of(const Group& group) { return {group.score, group.second}; }

// The width at which merging changes the log of a tail by about `error` at most, while the tilt on
// the sample's scores is within `reach` times the root of its weight in the statistic.
double widest_run(const Statistic& statistic, int sample, double reach, double error);

struct WalkLayout {
  // A move picks by drawing a ticket: one entry of a list in which what matters more stands more
  // often.
  struct Observation {
    Scores scores;
    float tickets;
    int row;  // in its block's table
  };

  struct Slot {
    int sample, block;
    int first, others;  // the block's first slot, and how many are in its other cells
    int cell_first, cell_size;
    float tickets;
  };

  // What belongs to one block. Its observations are in ascending order.
  struct Part {
    int first_observation, observations;
    int first_ticket, tickets;
    int first_slot, slots;
    int doublings = 0;    // of the farthest swap between neighbours
    int first_count = 0;  // a row's counts lie side by side
    std::vector<Cell> columns = {};
    std::vector<Group> rows = {};
    std::vector<int> row_tickets = {};
  };

  // Scores are merged as far as widest_run() allows. With `may_trade`, all observations get slots
  // if trades between them make the cheaper sweep.
  WalkLayout(const Statistic& statistic, double reach, double error, bool may_trade);

  // Walks that trade move so many runs abreast, and draw a level for each batch of trades.
  static constexpr int kTradingRuns = 16;
  int trades_per_batch = 0;
  int runs_abreast() const { return trades_per_sweep > 0 ? kTradingRuns : 1; }

  // The moves after which a walk has about forgotten where it was, and the steps that they take.
  // A trade is between any two slots; a swap picks by tickets; a shift is within a table.
  double trades_per_sweep = 0, swaps_per_sweep = 0, shifts_per_sweep = 0;
  double steps_for(double sweeps) const;

  // To draw a split afresh, and to hold it.
  double steps_per_start() const;
  double bytes_per_split() const;

  const Statistic& statistic;
  double reach, error;
  std::vector<Observation> observations;
  std::vector<Slot> slots;
  std::vector<Part> parts;
  std::vector<int> observation_tickets, slot_tickets, table_tickets;
  int counts = 0;
  bool merged = false;

 private:
  void add_block(const Block& block, bool may_table);
  void give_tickets();
  void add_table(Part& part, const Block& block);
};

}  // namespace exactcomp

#endif
