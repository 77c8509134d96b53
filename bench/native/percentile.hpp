#pragma once

#include <cstdint>
#include <vector>

// By nearest rank: the least sample that at least this share of them do not exceed.
inline int64_t percentile(const std::vector<int64_t>& sorted, int thousandths) {
    return sorted[(sorted.size() * thousandths + 999) / 1000 - 1];
}
