#pragma once

#include "io/rate_claims.h"
#include "io/selection.h"

#include <string_view>

/// The names under which instruments and people save a recording's rate, centre and columns.
namespace gr::uwbphy {

enum class name_meaning {
    none,
    sample_rate,
    sample_interval,
    centre,
    time,
    in_phase,
    quadrature,
    length,
    coordinates, ///< `complex`, `polar` or `real`
    channel_count,
    channel_name
};

/// For the names that mean the same in any file. Case, punctuation and a unit do not count.
[[nodiscard]] name_meaning meaning_of(std::string_view name);

enum class maker { any, rohde_schwarz, tektronix_iq };

/// What sets one maker's files apart. Names are as title_key() gives them, between spaces.
struct instrument_layout {
    std::string_view marks; ///< any of these names, or `name=value`, shows such a file
    /// These may also follow `Ch1_` and so on, and then hold for that channel alone.
    std::vector<std::pair<std::string_view, name_meaning>> names;
    /// The header says how many channels there are, and how their columns make samples.
    bool has_numbered_channels = false;
    /// I and Q come in turn, and the interval, the times and the length count each of them.
    bool has_values_in_turn = false;
};

/// What a reader found beside the stated values.
struct found_samples {
    std::string_view place; ///< of the names, in words
    std::int64_t length;
    chosen_channels channels = {};
    double values_per_interval = 1;
    std::vector<rate_claim> times = {};
    bool may_be_cut = false; ///< the file has no structure that would show it
};

/// All that a file's header or variables state. Every reader throws input_error where two disagree.
class stated_values
{
public:
    explicit stated_values(maker known = maker::any) : maker_(known) {}

    /// A unit counts in brackets, at the name's end or after the value.
    void offer(std::string_view name, std::string_view value);

    [[nodiscard]] const instrument_layout& layout() const;
    /// Only a number above zero counts, since instruments write 0 for what they do not know.
    [[nodiscard]] std::optional<double> number(name_meaning meaning,
                                               chosen_channels channels = {}) const;
    [[nodiscard]] std::vector<rate_claim> rate_claims(const found_samples& found) const;
    /// Of numbered channels: their names, which may be empty, and whether they are real.
    [[nodiscard]] std::vector<std::string> channel_names() const;
    [[nodiscard]] bool is_real() const;

    /// Sets the rate and the centre of a layout that has its format, checks its length, and has
    /// magnitudes multiplied by `scale` and polar samples converted.
    void apply(const found_samples& found, const recording_hints& hints, sample_layout& layout,
               double scale = 1) const;

private:
    struct entry {
        std::string name;
        std::string key;
        std::string text;
    };
    [[nodiscard]] std::vector<entry> find(name_meaning meaning, chosen_channels channels) const;
    [[nodiscard]] std::string text(name_meaning meaning, std::int64_t channel = 0) const;

    std::vector<entry> entries_;
    maker maker_;
};

} // namespace gr::uwbphy
