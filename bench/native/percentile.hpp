#pragma once

#include <cstdint>
#include <span>

// By nearest rank: the least sample that at least this share of them do not exceed.
constexpr int64_t percentile(std::span<const int64_t> sorted, int thousandths) {
    return sorted[(sorted.size() * thousandths + 999) / 1000 - 1];
}
