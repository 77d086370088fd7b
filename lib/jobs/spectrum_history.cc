#include <gnuradio/uwbphy/jobs/spectrum_history.h>

#include "core/units.h"
#include "dsp/conversion.h"
#include "dsp/fft.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <bit>
#include <deque>
#include <limits>

namespace gr::uwbphy {
namespace {

/// The sum of the looks, each one transform long, that began in a span of samples.
struct spectrum_column {
    std::int64_t index;
    std::vector<float> powers;
    int looks = 0;

    void add(std::span<const float> more_powers, int more_looks)
    {
        std::ranges::transform(powers, more_powers, powers.begin(), std::plus{});
        looks += more_looks;
    }
};

/// Columns of 2^bits samples, in order. Those without a look are left out.
struct spectrum_scale {
    int bits;
    std::deque<spectrum_column> columns = {};
    std::int64_t kept_from_sample = 0;

    void add(std::int64_t index, std::span<const float> powers, int looks)
    {
        if (columns.empty() || columns.back().index != index)
            columns.push_back({index, std::vector<float>(powers.size())});
        columns.back().add(powers, looks);
    }

    void keep_last(std::size_t most_columns)
    {
        if (columns.size() <= most_columns)
            return;
        columns.pop_front();
        kept_from_sample = columns.front().index << bits;
    }

    void join_pairs()
    {
        spectrum_scale joined{bits + 1};
        for (const spectrum_column& column : columns)
            joined.add(column.index / 2, column.powers, column.looks);
        *this = std::move(joined);
    }
};

std::size_t spectrum_bins_at(double sample_rate_hz)
{
    constexpr double widest_bin_hz = 4e6;
    return std::bit_ceil(
        static_cast<std::size_t>(std::clamp(sample_rate_hz / widest_bin_hz, 32.0, 512.0)));
}

} // namespace

std::vector<report_entry> spectrogram::layout() const
{
    return {{"start_s", start_s},
            {"column_s", column_s},
            {"lowest_hz", lowest_hz},
            {"bin_hz", bin_hz},
            {"is_from_centre", is_from_centre},
            {"bins", static_cast<std::int64_t>(bins)}};
}

struct spectrum_history::state {
    state(reach wanted, double rate_hz, stream_centre middle, bool is_mirrored)
        : kept(wanted),
          sample_rate_hz(rate_hz),
          centre(middle),
          mirrored(is_mirrored),
          bins(spectrum_bins_at(rate_hz)),
          transform(bins),
          look(bins),
          powers(bins)
    {
        // Hann's window, whose squares have the mean 3/8. It gives powers per MHz.
        const auto length = static_cast<double>(bins);
        const double gain = std::sqrt(1e6 / rate_hz / (3.0 / 8 * length));
        for (std::size_t n = 0; n < bins; ++n)
            window.push_back(static_cast<float>(
                gain * square(std::sin(two_pi / 2 * (static_cast<double>(n) + 0.5) / length))));
    }

    void restart(radio_time start)
    {
        constexpr std::size_t finest_column_looks = 8;
        constexpr int recent_scales = 4; // each four times as coarse as the last
        origin = start;
        position = look_start = 0;
        scales.clear();
        for (int index = 0; index < (kept == reach::recent ? recent_scales : 1); ++index)
            scales.push_back({std::countr_zero(finest_column_looks * bins) + 2 * index});
    }

    void move_to(radio_time time)
    {
        constexpr long double tolerance_samples = 16; // a radio may round its times
        constexpr long double longest_samples = 1e15L;
        const long double index = (time - origin) * sample_rate_hz;
        if (scales.empty() || index < position - tolerance_samples || index > longest_samples)
            restart(time);
        else if (index > position + tolerance_samples)
            position = look_start = std::llround(index);
    }

    void finish_look()
    {
        if (mirrored)
            dsp::conjugate(look);
        kernels::weigh(look.data(), window, transform.input().data());
        dsp::powers_of(transform.run(), powers.data());

        constexpr std::int64_t most_whole_columns = 2048;
        constexpr std::size_t most_recent_columns = 4096;
        while (kept == reach::whole && look_start >> scales[0].bits >= most_whole_columns)
            scales[0].join_pairs();
        for (spectrum_scale& scale : scales) {
            scale.add(look_start >> scale.bits, powers, 1);
            scale.keep_last(most_recent_columns);
        }
        constexpr std::int64_t most_column_looks = 16;
        look_start +=
            std::max(std::ssize(look), (std::int64_t{1} << scales[0].bits) / most_column_looks);
    }

    /// From the lowest frequency up. Real samples have only the upper half, with the power of both.
    void append_levels(const spectrum_column& column, std::vector<float>& level_db) const
    {
        constexpr double least_power = 1e-30;
        for (std::size_t place = is_real ? bins / 2 : 0; place < bins; ++place) {
            const double sum = (is_real ? 2 : 1) * column.powers[(place + bins / 2) % bins];
            level_db.push_back(column.looks == 0 ? std::numeric_limits<float>::quiet_NaN()
                                                 : static_cast<float>(db_from_power(
                                                       std::max(sum / column.looks, least_power))));
        }
    }

    [[nodiscard]] spectrogram without_columns() const
    {
        spectrogram empty;
        empty.bin_hz = sample_rate_hz / static_cast<double>(bins);
        empty.bins = is_real ? bins / 2 : bins;
        empty.is_from_centre = !is_real && !centre.is_known;
        empty.lowest_hz = -empty.bin_hz / 2;
        if (!is_real)
            empty.lowest_hz += (centre.is_known ? centre.hz : 0) - sample_rate_hz / 2;
        return empty;
    }

    reach kept;
    double sample_rate_hz;
    stream_centre centre;
    bool mirrored;
    bool is_real = false;
    std::size_t bins;
    dsp::fft transform;
    std::vector<float> window;
    std::vector<sample> look;
    std::vector<float> powers;

    radio_time origin;                  ///< the time of sample 0
    std::int64_t position = 0;          ///< of the next sample, counting those lost in gaps
    std::int64_t look_start = 0;        ///< of the look that is being filled, or else the next
    std::vector<spectrum_scale> scales; ///< the finest first; none before the first sample
};

spectrum_history::spectrum_history(reach kept, double sample_rate_hz, stream_centre centre,
                                   bool mirrored)
    : state_(std::make_unique<state>(kept, sample_rate_hz, centre, mirrored))
{
}

spectrum_history::~spectrum_history() = default;

void spectrum_history::push(sample_view piece, radio_time start)
{
    if (piece.size() == 0)
        return;
    state& own = *state_;
    own.is_real = piece.format.is_real;
    own.move_to(start);
    const std::int64_t first = own.position;
    own.position += static_cast<std::int64_t>(piece.size());
    while (own.look_start < own.position) {
        const std::int64_t from = std::max(own.look_start, first);
        const std::int64_t look_end = own.look_start + std::ssize(own.look);
        dsp::to_floats(piece.subview(from - first, std::min(look_end, own.position) - from),
                       &own.look[from - own.look_start]);
        if (look_end > own.position)
            return;
        own.finish_look();
    }
}

spectrogram spectrum_history::part(std::optional<double> start_s, double duration_s) const
{
    const state& own = *state_;
    spectrogram made = own.without_columns();
    const long double lead_s = start_s ? *start_s - own.origin.seconds() : 0;
    const auto sample_at = [&](long double time_s) {
        return std::llround(std::clamp<long double>(time_s * own.sample_rate_hz, 0, own.position));
    };
    const std::int64_t first_sample = sample_at(lead_s);
    const std::int64_t end_sample = sample_at(lead_s + duration_s);
    if (end_sample <= first_sample || own.scales[0].columns.empty())
        return made;

    const spectrum_scale& scale =
        *std::find_if(own.scales.begin(), own.scales.end() - 1, [&](const spectrum_scale& each) {
            return each.kept_from_sample <= first_sample;
        });
    const std::int64_t first = std::max(first_sample, scale.kept_from_sample) >> scale.bits;
    const std::int64_t last = std::min((end_sample - 1) >> scale.bits, scale.columns.back().index);
    if (last < first)
        return made;
    constexpr std::int64_t most_drawn_columns = 1200;
    const std::int64_t joined = (last - first) / most_drawn_columns + 1;
    std::vector drawn((last - first) / joined + 1,
                      spectrum_column{0, std::vector<float>(own.bins)});
    for (const spectrum_column& column : scale.columns)
        if (column.index >= first && column.index <= last)
            drawn[(column.index - first) / joined].add(column.powers, column.looks);
    for (const spectrum_column& column : drawn)
        own.append_levels(column, made.level_db);
    made.start_s = static_cast<double>(
        own.origin.seconds() + sample_time{first << scale.bits}.seconds(own.sample_rate_hz));
    made.column_s = static_cast<double>(joined << scale.bits) / own.sample_rate_hz;
    return made;
}

} // namespace gr::uwbphy
