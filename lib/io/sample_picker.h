#pragma once

#include "io/byte_source.h"
#include <gnuradio/uwbphy/core/samples.h>

#include <memory>

namespace gr::uwbphy {

/// Where one channel's values lie in a row, which has a sample of every channel.
struct value_places {
    std::int64_t row_bytes = 0;
    std::int64_t value_bytes = 0; ///< 3 is little-endian, and is widened to 4
    std::int64_t i_byte = 0;
    std::int64_t q_byte = 0;
    std::int64_t q_shift_bytes = 0; ///< from the rows of I to those of Q, if they are others
};

/// Copies one channel's samples out of such rows.
class sample_picker
{
public:
    sample_picker(value_places places, sample_format format) : places_(places), format_(format) {}

    /// As byte_source::read(), whose `offset` and `most` count the bytes of rows.
    [[nodiscard]] sample_view read(byte_source& bytes, std::int64_t offset, std::int64_t most);

private:
    value_places places_;
    sample_format format_;
    std::unique_ptr<byte_source> q_bytes_;
    std::vector<std::byte> picked_;
};

} // namespace gr::uwbphy
