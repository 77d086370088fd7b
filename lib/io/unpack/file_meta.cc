#include "io/file_meta.h"

#include "core/limits.h"
#include "core/text.h"
#include "io/unpack/unpackers.h"

#include <nlohmann/json.hpp>
#include <pmt/pmt.h>

#include <cmath>
#include <sstream>

namespace gr::uwbphy::unpacking {
namespace {

/// Past the end of its input, PMT would make up as many items as a damaged count asks for.
pmt::pmt_t deserialised(const std::string& bytes)
{
    struct strict_buffer : std::stringbuf {
        using std::stringbuf::stringbuf;

    protected:
        int_type underflow() override { throw std::out_of_range{"a header's end"}; }
    } buffer{bytes, std::ios::in};
    return pmt::deserialize(buffer);
}

pmt::pmt_t entry_of(const pmt::pmt_t& dictionary, const char* key)
{
    return pmt::dict_ref(dictionary, pmt::intern(key), pmt::PMT_NIL);
}

double real_number(const pmt::pmt_t& value)
{
    return pmt::is_uint64(value) ? static_cast<double>(pmt::to_uint64(value))
                                 : pmt::to_double(value);
}

/// Throws std::out_of_range unless it is from `least` to `most`.
std::int64_t bounded(const pmt::pmt_t& value, double least, double most)
{
    const double number = real_number(value);
    if (!(number >= least && number <= most))
        throw std::out_of_range{"a header's number"};
    return std::llround(number);
}

/// Throws whatever the PMT library throws for a damaged header.
file_meta::segment header_at(const byte_source& bytes, std::int64_t at)
{
    constexpr double most_header_bytes = 1 << 24;
    constexpr std::int64_t fixed = file_meta::fixed_header_bytes;
    const pmt::pmt_t header = deserialised(bytes.text_at(at, fixed));
    const pmt::pmt_t time = entry_of(header, "rx_time");
    const double fraction_s = real_number(pmt::tuple_ref(time, 1));
    if (!(std::abs(fraction_s) < latest_s))
        throw std::out_of_range{"rx_time"};
    file_meta::segment found{bounded(entry_of(header, "strt"), fixed, most_header_bytes),
                             bounded(entry_of(header, "bytes"), 0, 0x1p53),
                             bounded(entry_of(header, "size"), 1, 0x1p31),
                             bounded(entry_of(header, "type"), 0, 6),
                             pmt::to_bool(entry_of(header, "cplx")) ? 1 : 0,
                             real_number(entry_of(header, "rx_rate")),
                             0,
                             radio_time{bounded(pmt::tuple_ref(time, 0), 0, latest_s), 0} +
                                 fraction_s};
    if (found.time.whole_s < 0 || found.time.whole_s > latest_s)
        throw std::out_of_range{"rx_time"};
    if (found.header_bytes > fixed) {
        const pmt::pmt_t extras =
            deserialised(bytes.text_at(at + fixed, found.header_bytes - fixed));
        if (const pmt::pmt_t frequency = entry_of(extras, "rx_freq"); pmt::is_number(frequency))
            found.frequency_hz = std::isfinite(real_number(frequency)) ? real_number(frequency) : 0;
    }
    return found;
}

} // namespace

nlohmann::json unpack_file_meta(const std::string& path, const std::string& name,
                                const temporary_file& unpacked)
{
    constexpr int most_segments = 1 << 21;
    const byte_source bytes{path};
    std::int64_t at = 0;
    for (int count = 0; at + file_meta::fixed_header_bytes <= bytes.size().value_or(0); ++count) {
        if (count == most_segments)
            refuse("it has more than the {} segments allowed; split it", most_segments);
        file_meta::segment found{};
        try {
            found = header_at(bytes, at);
        } catch (const std::logic_error&) {
            refuse("its header at byte {} is damaged, or larger than the 16 MiB allowed; copy or "
                   "record it again",
                   at);
        }
        unpacked.append(std::as_bytes(std::span{&found, 1}));
        at += found.header_bytes + (name == "inline" ? found.data_bytes : 0);
        if (found.data_bytes == 0 && !file_meta::has_header_at(bytes, at))
            break; // the sink was killed, and the rest is samples
    }
    return nlohmann::json::object();
}

} // namespace gr::uwbphy::unpacking
