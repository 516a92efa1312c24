#ifndef EXACTCOMP_RANK_SEVERAL_DETAIL_H
#define EXACTCOMP_RANK_SEVERAL_DETAIL_H

namespace exactcomp {

// How closely a smooth law is worked out. A quick look takes about a thirtieth of the time, and
// leaves an error of up to about 1e-2.
enum class Detail { kQuick, kFull };

}  // namespace exactcomp

#endif
