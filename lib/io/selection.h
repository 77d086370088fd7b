#pragma once

#include "io/sample_layout.h"

/// What `--select` chooses in a file that holds several things.
namespace gr::uwbphy {

inline constexpr std::int64_t most_recorded_channels = 1024;

/// `NAME`, `CHANNELS` or `NAME:CHANNELS`, where the channels are numbers.
struct named_selection {
    explicit named_selection(std::string_view select);

    std::string name;
    std::string channels;
};

struct chosen_channels {
    std::int64_t i = 0;
    std::optional<std::int64_t> q = {}; ///< where two real channels are I and Q
};

/// `titles` has an entry for each channel, which may be empty. `usual` holds without a `select`.
/// Throws input_error, which lists the channels.
[[nodiscard]] chosen_channels choose_channels(std::string_view select,
                                              std::span<const std::string> titles, bool are_real,
                                              std::optional<chosen_channels> usual = {});

/// The first few, in quotes, for a message.
[[nodiscard]] std::string listed_names(std::span<const std::string> names);

/// Channels of equal length, from a layout's first byte on.
struct channel_table {
    sample_format format; ///< of one channel
    std::int64_t channels = 1;
    bool two_are_i_and_q = false;
    std::int64_t channel_bytes = 0; ///< if one channel follows the other, and not row by row
    std::int64_t value_bytes = 0;   ///< if fewer than the format's
};

/// Sets the layout's format and places to the chosen channel's. Throws input_error.
void select_channel(const channel_table& table, std::string_view select, sample_layout& layout);

/// The same for a matrix, whose longer side is time; two real channels are I and Q.
void select_in_matrix(sample_format format, std::int64_t rows, std::int64_t columns,
                      bool is_by_columns, std::string_view select, sample_layout& layout);

/// Has the chosen channel's values converted as they are read.
void convert_values(value_conversion conversion, sample_layout& layout);

/// A file that states its type of number leaves --format only to say whether they are pairs.
/// Throws input_error.
void accept_format_hint(const recording_hints& hints, sample_layout& layout);

} // namespace gr::uwbphy
