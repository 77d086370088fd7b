#include "io/inflation.h"

#include "core/bits.h"
#include "io/unpacking.h"

#include <zlib.h>

#include <algorithm>
#include <iterator>
#include <new>

namespace gr::uwbphy {

bool is_gzip(const byte_source& file, std::int64_t offset)
{
    return file.size() && file.text_at(offset, 2) == "\x1f\x8b";
}

inflation try_inflating(const byte_source& file, std::int64_t offset, std::int64_t count,
                        std::int64_t always_allowed_bytes)
{
    using enum inflation::end;
    constexpr std::int64_t piece_bytes = 1 << 16;
    constexpr int either_header = 32;
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + either_header) != Z_OK)
        throw std::bad_alloc{};
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer{&stream, ::inflateEnd};

    inflation result{cut, 0, 0};
    std::vector<Bytef> head;
    std::vector<Bytef> packed;
    std::vector<Bytef> piece(piece_bytes);
    for (std::int64_t taken = 0; result.ending == cut;) {
        if (stream.avail_in == 0) {
            const std::string text =
                file.text_at(offset + taken, std::min(piece_bytes, count - taken));
            packed.assign(text.begin(), text.end());
            taken += std::ssize(packed);
            stream.next_in = packed.data();
            stream.avail_in = packed.size();
        }
        stream.next_out = piece.data();
        stream.avail_out = piece.size();
        const int status = ::inflate(&stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR) // nothing is left to read
            break;
        const std::span made = std::span{piece}.first(piece.size() - stream.avail_out);
        std::copy_n(made.begin(), std::min(made.size(), sizeof result.head - head.size()),
                    std::back_inserter(head));
        result.bytes += std::ssize(made);

        const std::int64_t used = taken - stream.avail_in;
        if (status != Z_OK && status != Z_STREAM_END)
            result.ending = damaged;
        else if (result.bytes > unpacking::most_unpacked_bytes(used, always_allowed_bytes))
            result.ending = too_large;
        else if (status == Z_STREAM_END && used < count && is_gzip(file, offset + used))
            ::inflateReset(&stream);
        else if (status == Z_STREAM_END)
            result.ending = whole;
    }
    result.head = read_little_endian(head);
    return result;
}

inflation::end gzip_ending(const byte_source& file, std::int64_t always_allowed_bytes)
{
    return is_gzip(file) ? try_inflating(file, 0, *file.size(), always_allowed_bytes).ending
                         : inflation::end::whole;
}

} // namespace gr::uwbphy
