#include "io/sample_picker.h"

#include <algorithm>
#include <cstring>

namespace gr::uwbphy {
namespace {

template <std::size_t Bytes>
void copy_strided(const std::byte* from, std::int64_t from_step, std::byte* to,
                  std::int64_t to_step, std::int64_t count)
{
    for (std::int64_t n = 0; n < count; ++n)
        std::memcpy(to + n * to_step, from + n * from_step, Bytes);
}

auto strided_copier(std::int64_t value_bytes)
{
    switch (value_bytes) {
    case 1:
        return copy_strided<1>;
    case 2:
        return copy_strided<2>;
    case 3:
        return copy_strided<3>;
    case 4:
        return copy_strided<4>;
    default:
        return copy_strided<8>;
    }
}

} // namespace

sample_view sample_picker::read(byte_source& bytes, std::int64_t offset, std::int64_t most)
{
    constexpr std::int64_t most_piece_bytes = 4 << 20;
    const std::span rows = bytes.read(offset, std::min(most, most_piece_bytes), places_.row_bytes);
    if (rows.empty())
        return {format_, {}};
    std::span q_rows = rows;
    if (places_.q_shift_bytes != 0) {
        if (!q_bytes_)
            q_bytes_ = bytes.duplicate();
        q_rows =
            q_bytes_->read(offset + places_.q_shift_bytes, std::ssize(rows), places_.row_bytes);
    }

    const std::int64_t count = std::ssize(q_rows) / places_.row_bytes;
    const auto step = static_cast<std::int64_t>(format_.sample_bytes());
    const std::int64_t width = format_.is_real ? step : step / 2;
    const auto copy = strided_copier(places_.value_bytes);
    picked_.resize(count * step); // the low byte of a widened value stays 0
    std::byte* out = picked_.data() + width - places_.value_bytes;
    copy(rows.data() + places_.i_byte, places_.row_bytes, out, step, count);
    if (!format_.is_real)
        copy(q_rows.data() + places_.q_byte, places_.row_bytes, out + width, step, count);
    return {format_, picked_};
}

} // namespace gr::uwbphy
