#include "io/inflation.h"

#include "io/unpacking.h"

#include <zlib.h>

#include <new>

namespace gr::uwbphy {

bool is_gzip(const byte_source& file, std::int64_t offset)
{
    return file.text_at(offset, 2) == "\x1f\x8b";
}

inflation try_inflating(const byte_source& file, std::int64_t offset, std::int64_t count,
                        std::int64_t always_allowed_bytes)
{
    using enum inflation::end;
    constexpr std::int64_t piece_bytes = 1 << 16;
    constexpr std::size_t head_bytes = 8;
    constexpr int either_header = 32;
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + either_header) != Z_OK)
        throw std::bad_alloc{};
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer{&stream, ::inflateEnd};

    inflation result{cut, 0, {}};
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
        const std::span head = made.first(std::min(made.size(), head_bytes - result.head.size()));
        result.head.append(head.begin(), head.end());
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
    return result;
}

} // namespace gr::uwbphy
