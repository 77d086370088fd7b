#pragma once

#include "kernels/kernels.h"

#include <cmath>

namespace gr::uwbphy::kernels {

/// Steps through input positions in 32.32 fixed point, so that every target picks the same rows.
class polyphase_cursor
{
public:
    polyphase_cursor(const polyphase_table& table, double position, double step)
        : rows_(table.rows),
          row_floats_(2 * table.taps),
          row_shift_(32 - table.phase_bits),
          position_(fixed(position) + (std::uint64_t{1} << (row_shift_ - 1))),
          step_(fixed(step))
    {
    }

    [[nodiscard]] std::size_t first_input() const { return position_ >> 32U; }
    [[nodiscard]] const float* row() const
    {
        return rows_ + (static_cast<std::uint32_t>(position_) >> row_shift_) * row_floats_;
    }
    void advance() { position_ += step_; }

private:
    static std::uint64_t fixed(double value) { return std::llround(value * 0x1p32); }

    const float* rows_;
    std::size_t row_floats_;
    unsigned row_shift_;
    std::uint64_t position_;
    std::uint64_t step_;
};

} // namespace gr::uwbphy::kernels
