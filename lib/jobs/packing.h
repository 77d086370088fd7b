#pragma once

#include "jobs/worker_pool.h"
#include <gnuradio/uwbphy/core/error.h>

#include <cstring>

/// Orders and checkpoints as bytes, in the host's own layout. Each `carry` lists a type's members
/// once, for writing and for reading; its structured binding stops compiling when one is added.
namespace gr::uwbphy::packing {

struct writer {
    octets bytes;

    void copy(const void* value, std::size_t size)
    {
        const auto* first = static_cast<const std::uint8_t*>(value);
        bytes.insert(bytes.end(), first, first + size);
    }
    void expect(std::size_t /*size*/) const {}
};

struct reader {
    std::span<const std::uint8_t> bytes;

    void copy(void* value, std::size_t size)
    {
        expect(size);
        std::memcpy(value, bytes.data(), size);
        bytes = bytes.subspan(size);
    }
    void expect(std::size_t size) const
    {
        if (size > bytes.size())
            throw input_error("packed reports do not fit; use one version of uwbphy throughout");
    }
};

template <typename Stream, typename... Values>
void carry_all(Stream& stream, Values&... values)
{
    (carry(stream, values), ...);
}

template <typename Stream, typename Value>
requires std::is_trivially_copyable_v<Value>
void carry(Stream& stream, Value& value) { stream.copy(&value, sizeof value); }

/// Not every byte is a valid bool.
template <typename Stream>
void carry(Stream& stream, bool& flag)
{
    std::uint8_t byte = flag ? 1 : 0;
    carry(stream, byte);
    flag = byte != 0;
}

template <typename Stream, typename Value>
void carry(Stream& stream, std::optional<Value>& maybe)
{
    bool is_there = maybe.has_value();
    carry(stream, is_there);
    if (is_there)
        carry(stream, maybe ? *maybe : maybe.emplace());
}

template <typename Stream, typename List>
requires requires(List list) { list.resize(0); }
void carry(Stream& stream, List& list)
{
    std::size_t size = list.size();
    carry(stream, size);
    stream.expect(size);
    list.resize(size);
    for (auto& item : list)
        carry(stream, item);
}

template <std::size_t Index = 0>
void choose(report_value& value, std::size_t index)
{
    if (index == Index)
        value.emplace<Index>();
    else if constexpr (Index + 1 < std::variant_size_v<report_value>)
        choose<Index + 1>(value, index);
}

template <typename Stream>
void carry(Stream& stream, report_entry& entry)
{
    auto& [key, value, group] = entry;
    auto index = static_cast<std::uint8_t>(value.index());
    carry_all(stream, key, group, index);
    if (index != value.index())
        choose(value, index);
    std::visit([&](auto& held) { carry(stream, held); }, value);
}

template <typename Stream>
void carry(Stream& stream, received_field& field)
{
    auto& [name, start, end] = field;
    carry_all(stream, name, start, end);
}

template <typename Stream>
void carry(Stream& stream, impulse_response& response)
{
    auto& [taps, tap_rate_hz, first_path_tap] = response;
    carry_all(stream, taps, tap_rate_hz, first_path_tap);
}

template <typename Stream>
void carry(Stream& stream, frame_report& frame)
{
    auto& [psdu, fcs_ok, sts_ok, rmarker, rmarkers, deviation, counts_per_s, first_path, blocked,
           rate, clock, mode, sts, mac, ep_n0, level, cfo, ppm, ppm_deviation, corrected,
           burst_index, fields, response] = frame;
    carry_all(stream, psdu, fcs_ok, sts_ok, rmarker, rmarkers, deviation, counts_per_s, first_path,
              blocked, rate, clock, mode, sts, mac, ep_n0, level, cfo, ppm, ppm_deviation,
              corrected, burst_index, fields, response);
}

template <typename Stream>
void carry(Stream& stream, stream_tally& tally)
{
    auto& [counts, leaks, samples, clipped] = tally;
    auto& [preambles, sfds, headers, bad_headers, good, bad, cut, valid_sts, invalid_sts, gaps,
           tails, foreign_looks, other_sfd, saw_pulses] = counts;
    carry_all(stream, leaks, samples, clipped, preambles, sfds, headers, bad_headers, good, bad,
              cut, valid_sts, invalid_sts, gaps, tails, foreign_looks, other_sfd, saw_pulses);
}

template <typename Stream>
void carry(Stream& stream, checkpoint& reached)
{
    auto& [position, frames, gained, unsettled, warm, search_state, sts_frames, is_last, warnings,
           failure] = reached;
    carry_all(stream, position, frames, gained, unsettled, warm, search_state, sts_frames, is_last,
              warnings, failure);
}

template <typename Stream>
void carry(Stream& stream, slice_order& order)
{
    auto& [first, until, sts] = order;
    auto& [next_frames, known_at_index] = sts;
    carry_all(stream, first, until, next_frames, known_at_index);
}

template <typename... Values>
[[nodiscard]] octets pack(Values... values)
{
    writer stream;
    carry_all(stream, values...);
    return std::move(stream.bytes);
}

/// Throws input_error.
template <typename... Values>
void unpack(const octets& bytes, Values&... values)
{
    reader stream{bytes};
    carry_all(stream, values...);
}

} // namespace gr::uwbphy::packing
