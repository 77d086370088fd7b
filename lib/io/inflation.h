#pragma once

#include "io/byte_source.h"

namespace gr::uwbphy {

/// What came of inflating a zlib stream, or the members of a gzip file.
struct inflation {
    enum class end : std::uint8_t { whole, cut, damaged, too_large };
    end ending;
    std::int64_t bytes;
    std::uint64_t head; ///< the first eight of them, as byte_source::number_at() reads them
};

[[nodiscard]] bool is_gzip(const byte_source& file, std::int64_t offset = 0);

/// Inflates a part of a file only to see whether its checksum holds, which Matio and libarchive
/// never ask. It stops once the stream has grown more than io/unpacking.h allows. Throws io_error.
[[nodiscard]] inflation try_inflating(const byte_source& file, std::int64_t offset,
                                      std::int64_t count, std::int64_t always_allowed_bytes);

/// The same for a whole file. One that is not gzipped counts as whole.
[[nodiscard]] inflation::end gzip_ending(const byte_source& file,
                                         std::int64_t always_allowed_bytes);

} // namespace gr::uwbphy
