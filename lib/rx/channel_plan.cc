#include "rx/channel_plan.h"

#include "core/text.h"
#include "core/units.h"
#include "phy/descriptor.h"
#include "rx/receive_loop.h"
#include <gnuradio/uwbphy/core/options.h>

#include <algorithm>

namespace gr::uwbphy {
namespace {

/// Less than this off the centre is not worth a mixer.
constexpr double untuned_ppm = 0.5;
/// A radio that is so close to a channel was meant to be on it.
constexpr double on_channel_ppm = 20;
/// No radio or mixer for these PHYs is tuned lower, so such a number was meant as MHz or GHz.
constexpr double lowest_likely_centre_hz = 1e5;
constexpr double highest_centre_ghz = 100;

bool is_within(double ppm, double frequency_hz, double carrier_hz)
{
    return std::abs(frequency_hz - carrier_hz) <= ppm * per_ppm * carrier_hz;
}

bool can_be_carrier(double frequency_hz)
{
    const option& carrier = option_of(&typed_options::carrier_hz);
    return frequency_hz >= carrier.minimum && frequency_hz <= carrier.maximum;
}

settings with_carrier(const settings& options, double carrier_hz)
{
    return can_be_carrier(carrier_hz) ? options.with({.carrier_hz = carrier_hz}) : options;
}

settings with_centre(const settings& options, double centre_hz)
{
    return options.edited([&](typed_options& own) { own.centre_hz = centre_hz; });
}

const option& channel_option(const settings& options)
{
    return option_of(phy::descriptor_of(options).channel_option);
}

bool is_on_channel(const settings& options, double frequency_hz)
{
    const std::vector<phy::planned_channel> plan = phy::descriptor_of(options).band_plan(options);
    return std::any_of(plan.begin(), plan.end(), [&](const phy::planned_channel& each) {
        return is_within(on_channel_ppm, frequency_hz, each.carrier_hz);
    });
}

bool means_envelope(const settings& options)
{
    return options->detector() == detector_kind::energy && !options->centre_hz &&
           !options->offset_hz && !options->channels;
}

tuned_channel channel_with(const settings& options)
{
    const double usual_rate_hz = phy::usual_sample_rate_hz(options);
    const auto format = phy::make_air_format(options, usual_rate_hz);
    return {options,
            format->preamble().carrier_hz,
            format->channel_width_hz(),
            format->preamble().chip_rate_hz,
            format->is_narrowband(),
            {0, std::max(usual_rate_hz, 2 * format->channel_width_hz())}};
}

class channel_planner
{
public:
    channel_planner(const settings& options, double sample_rate_hz, bool is_real)
        : given_(options), rate_hz_(sample_rate_hz), is_real_(is_real)
    {
        options_ = options.edited([&](typed_options& own) {
            own.centre_hz = own.offset_hz = std::nullopt;
            own.channels.reset();
            if (own.pulse.given && !own.pulse_rate_hz &&
                sample_rate_hz >= option_of(&typed_options::pulse_rate_hz).minimum)
                own.pulse_rate_hz = sample_rate_hz;
        });
        plan_.centre_hz = options->centre_hz;
    }

    channel_plan plan()
    {
        if (centre_hz() > 0 && centre_hz() < lowest_likely_centre_hz)
            plan_.warnings.push_back(
                fmt::format("the centre frequency is only {0} Hz; --centre is in Hz, so write "
                            "{0}{1} if you mean {1}Hz",
                            centre_hz(), centre_hz() < highest_centre_ghz ? 'G' : 'M'));
        if (given_->channels)
            add_channels(*given_->channels);
        else if (given_->offset_hz)
            add_at_offset(*given_->offset_hz);
        else if (names_channel(given_))
            add_named();
        else
            add_unnamed();
        const tuned_channel& first = plan_.channels.front();
        plan_.needs_tuner =
            is_real_ || plan_.channels.size() > 1 ||
            !is_within(untuned_ppm, first.carrier_hz + first.place.offset_hz, first.carrier_hz) ||
            (first.is_narrowband &&
             rate_hz_ > phy::descriptor_of(first.options).highest_sample_rate_hz);
        return std::move(plan_);
    }

    /// Of the band plan.
    [[nodiscard]] std::vector<tuned_channel> fitting_channels() const
    {
        std::vector<tuned_channel> channels;
        for (const phy::planned_channel& listed :
             phy::descriptor_of(options_).band_plan(options_)) {
            if (margin_hz(place_of(listed.carrier_hz - centre_hz())) <= 0)
                continue;
            if (const tuned_channel channel = placed(channel_with(options_.with(listed.mode)));
                fits(channel))
                channels.push_back(channel);
        }
        return channels;
    }

private:
    [[nodiscard]] double centre_hz() const { return plan_.centre_hz.value_or(0); }

    /// Where the samples hold a frequency so far above the centre.
    [[nodiscard]] double place_of(double offset_hz) const
    {
        if (is_real_)
            return std::remainder(offset_hz, rate_hz_);
        return options_->swap_iq() ? -offset_hz : offset_hz;
    }

    [[nodiscard]] tuned_channel placed(tuned_channel channel) const
    {
        channel.place.offset_hz = place_of(channel.carrier_hz - centre_hz());
        channel.heard_at_hz =
            is_real_ ? std::abs(channel.place.offset_hz) : channel.place.offset_hz;
        return channel;
    }

    /// From the carrier to the nearest frequency at which the samples end or fold.
    [[nodiscard]] double margin_hz(double place_hz) const
    {
        const double to_edge_hz = rate_hz_ / 2 - std::abs(place_hz);
        return is_real_ ? std::min(to_edge_hz, std::abs(place_hz)) : to_edge_hz;
    }

    /// What is cut off is only lost, but what folds over interferes.
    [[nodiscard]] bool fits(const tuned_channel& channel) const
    {
        return margin_hz(channel.place.offset_hz) >= (is_real_ ? 0.4 : 0.25) * channel.width_hz ||
               (!is_real_ && std::abs(channel.place.offset_hz) < channel.width_hz / 20);
    }

    [[nodiscard]] std::string misfit(const tuned_channel& channel) const
    {
        if (is_real_)
            return fmt::format(
                "in real samples at {:g} MS/s, the channel at {:g} MHz lies at {:g} MHz and folds "
                "onto itself by aliasing; check the sample rate and any --centre, which here is "
                "the mixer's frequency, or read an envelope with --detector energy",
                rate_hz_ / 1e6, channel.carrier_hz / 1e6, std::abs(channel.place.offset_hz) / 1e6);
        return fmt::format("the channel at {:g} MHz does not fit in samples that span {:g} to {:g} "
                           "MHz; check the sample rate and {}",
                           channel.carrier_hz / 1e6, (centre_hz() - rate_hz_ / 2) / 1e6,
                           (centre_hz() + rate_hz_ / 2) / 1e6,
                           given_->offset_hz ? "--offset" : "--centre, or leave it out");
    }

    void add(const tuned_channel& channel)
    {
        if (!fits(channel))
            throw input_error(misfit(channel));
        const double margin = margin_hz(channel.place.offset_hz);
        if (margin < 0.4 * channel.width_hz &&
            std::abs(channel.place.offset_hz) >= channel.width_hz / 20)
            plan_.warnings.push_back(
                fmt::format("the samples end {:.3g} MHz from the carrier at {:g} MHz, so part of "
                            "that channel is lost",
                            margin / 1e6, channel.carrier_hz / 1e6));
        plan_.channels.push_back(channel);
    }

    void add_centre()
    {
        plan_.channels.push_back(channel_with(with_carrier(options_, centre_hz())));
    }

    void add_at_offset(double offset_hz)
    {
        if (plan_.centre_hz && names_channel(given_))
            throw input_error(
                "--centre, --offset and a channel cannot all be given; give two of them");
        tuned_channel channel = channel_with(
            plan_.centre_hz ? with_carrier(options_, centre_hz() + offset_hz) : options_);
        plan_.centre_hz = plan_.centre_hz.value_or(channel.carrier_hz - offset_hz);
        channel.place.offset_hz = place_of(offset_hz);
        add(channel);
    }

    void add_named()
    {
        const tuned_channel channel = channel_with(options_);
        plan_.centre_hz = plan_.centre_hz.value_or(is_real_ ? 0 : channel.carrier_hz);
        if (is_real_ || fits(placed(channel)))
            return add(placed(channel));
        plan_.warnings.push_back(
            fmt::format("the recording says {:g} MHz, but the options ask for {:g} MHz, which lies "
                        "outside it; the recording is read as if it were centred there",
                        centre_hz() / 1e6, channel.carrier_hz / 1e6));
        plan_.channels.push_back(channel);
    }

    void add_unnamed()
    {
        if (is_real_ && !given_->pac_channel)
            refuse("the samples are real, not complex; give --{} or "
                   "--channels all if they hold the carrier, or "
                   "read an envelope with --detector energy",
                   channel_option(given_).name);
        if (!is_real_ && (!can_be_carrier(centre_hz()) || is_on_channel(options_, centre_hz())))
            return add_centre();
        add_all();
        if (!is_real_ && plan_.channels.size() > 1)
            plan_.warnings.push_back(
                fmt::format("{:g} MHz is not the carrier of any channel, so every channel that "
                            "fits is received too; --{} or --carrier names one, and is faster",
                            centre_hz() / 1e6, channel_option(given_).name));
    }

    void add_channels(const std::string& list)
    {
        if (given_->offset_hz || given_->carrier_hz)
            throw input_error("--channels cannot go with --offset or --carrier; say where the "
                              "samples lie with --centre");
        if (lower_case(trim(list)) == "all")
            return is_real_ || plan_.centre_hz ? add_all() : add_centre();
        const std::vector<tuned_channel> channels = listed_channels(list);
        if (!is_real_ && !plan_.centre_hz && channels.size() > 1)
            throw input_error("nothing says where the --channels lie in these samples; give the "
                              "frequency at their middle as --centre");
        plan_.centre_hz = plan_.centre_hz.value_or(is_real_ ? 0 : channels.front().carrier_hz);
        for (const tuned_channel& channel : channels)
            add(placed(channel));
    }

    [[nodiscard]] std::vector<tuned_channel> listed_channels(const std::string& list) const
    {
        const option& row = channel_option(given_);
        const auto refusal = [&] {
            return input_error{fmt::format(
                "--channels cannot be {}; it takes all, or numbers from {} with commas between",
                quote(list), row.allowed_values())};
        };
        std::vector<double> numbers;
        for (const std::string_view word : split(list, ", ")) {
            const double number = parse_number(word).value_or(-1);
            if (number < row.minimum || number > row.maximum || number != std::round(number))
                throw refusal();
            numbers.push_back(number);
        }
        if (numbers.empty())
            throw refusal();
        std::sort(numbers.begin(), numbers.end());
        numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
        std::vector<tuned_channel> channels;
        channels.reserve(numbers.size());
        for (const double number : numbers)
            channels.push_back(channel_with(options_.edited([&](typed_options& own) {
                (own.*phy::descriptor_of(given_).channel_option).given = static_cast<int>(number);
            })));
        return channels;
    }

    /// Undersampling can put two channels in one place.
    [[nodiscard]] bool is_taken(const tuned_channel& channel) const
    {
        return std::any_of(
            plan_.channels.begin(), plan_.channels.end(), [&](const tuned_channel& other) {
                return is_within(untuned_ppm,
                                 channel.carrier_hz + other.heard_at_hz - channel.heard_at_hz,
                                 channel.carrier_hz);
            });
    }

    void add_all()
    {
        plan_.centre_hz = centre_hz();
        if (!is_real_ && can_be_carrier(centre_hz()) && !is_on_channel(options_, centre_hz())) {
            add_centre();
            plan_.channels.back().is_guess = true;
        }
        bool is_ambiguous = false;
        for (const tuned_channel& channel : fitting_channels()) {
            is_ambiguous = is_ambiguous || is_taken(channel);
            if (!is_taken(channel))
                add(channel);
        }
        if (is_ambiguous)
            plan_.warnings.emplace_back("at this rate several channels alias to one frequency, so "
                                        "a report may name the wrong one; list them in --channels");
        if (plan_.channels.empty() && is_real_)
            refuse("no channel fits in real samples at {:g} MS/s; check the "
                   "sample rate, or read an envelope with --detector energy",
                   rate_hz_ / 1e6);
        if (plan_.channels.empty())
            add_centre();
    }

    const settings& given_;
    settings options_;
    double rate_hz_;
    bool is_real_;
    channel_plan plan_;
};

/// A scan listens on every channel that fits, unless it is told where to.
settings with_scan_defaults(const settings& options, double sample_rate_hz)
{
    settings open = leading_options(options, sample_rate_hz);
    if (!options->phy.given && !phy::descriptor_of(open).is_narrowband)
        open = phy::without_frame_options(open);
    return names_channel(open) || open->offset_hz || open->channels
               ? open
               : open.edited([](typed_options& own) { own.channels = "all"; });
}

/// Piconets are far wider than HRP channels and cost far more, so a scan adds them only where the
/// samples were not centred on such a channel.
void add_piconets(channel_plan& plan, const settings& options, double sample_rate_hz, bool is_real)
{
    if (options->phy.given || options->channels != "all" || !plan.centre_hz ||
        (!is_real && is_on_channel(options, *plan.centre_hz)))
        return;
    for (const phy::descriptor& each : phy::descriptors()) {
        if (!each.has_piconet_mac)
            continue;
        const settings family = options.with({.phy = each.kind});
        for (const tuned_channel& channel :
             channel_planner{family, sample_rate_hz, is_real}.fitting_channels()) {
            const auto format = phy::make_air_format(channel.options, channel.place.least_rate_hz);
            if (sample_rate_hz < format->lowest_sample_rate_hz())
                continue;
            std::erase_if(plan.channels, [&](const tuned_channel& other) {
                return other.is_guess &&
                       is_within(on_channel_ppm, other.carrier_hz, channel.carrier_hz);
            });
            plan.channels.push_back(channel);
            plan.needs_tuner = true;
        }
    }
}

/// Real samples have no centre. Their frequency is a mixer's if they cannot reach it and it is no
/// channel's; else it only tells of the signal.
settings with_frequency_of_real(const settings& options, double frequency_hz, double rate_hz)
{
    const bool is_placed = names_channel(options) || options->channels || options->blind();
    if (!is_placed)
        return with_carrier(options, frequency_hz);
    if (means_envelope(options) || frequency_hz <= rate_hz / 2 ||
        is_on_channel(options, frequency_hz))
        return options;
    const tuned_channel named = channel_with(options);
    if (names_channel(options) && std::abs(frequency_hz - named.carrier_hz) < named.width_hz / 4)
        return options;
    return with_centre(options, frequency_hz);
}

} // namespace

dsp::channel_tuner channel_plan::make_tuner(double sample_rate_hz, bool is_real,
                                            double oversampling) const
{
    std::vector<dsp::channel_tuner::channel> places;
    places.reserve(channels.size());
    for (const tuned_channel& channel : channels)
        places.push_back({channel.place.offset_hz, oversampling * channel.place.least_rate_hz});
    return {sample_rate_hz, is_real, places, channels.front().is_narrowband};
}

channel_plan plan_channels(const settings& options, double sample_rate_hz, bool is_real)
{
    const bool is_placed = options->centre_hz || options->offset_hz || options->channels;
    if (is_real ? means_envelope(options) && !options->blind() : !is_placed)
        return {{{options}}};
    constexpr double most_rate_hz = 1e12;
    if (!(sample_rate_hz > 0 && sample_rate_hz <= most_rate_hz))
        refuse("a sample rate of {:g} S/s cannot be tuned in; give one "
               "such as 2e9, and at most {:g}",
               sample_rate_hz, most_rate_hz);
    if (!options->blind())
        return channel_planner{options, sample_rate_hz, is_real}.plan();
    const settings open = with_scan_defaults(options, sample_rate_hz);
    channel_plan plan = channel_planner{open, sample_rate_hz, is_real}.plan();
    add_piconets(plan, open, sample_rate_hz, is_real);
    return plan;
}

bool names_channel(const settings& options)
{
    return options->carrier_hz || (*options.*phy::descriptor_of(options).channel_option).given;
}

bool says_frequency(const settings& options)
{
    return names_channel(options) || options->centre_hz || options->pac_channel;
}

settings with_recorded_centre(const settings& options, const recording_info& info)
{
    // Many recorders write 0 for a frequency that they do not know.
    const double frequency_hz = info.frequency_hz.value_or(0);
    if (!(frequency_hz > 0 && frequency_hz <= option_of(&typed_options::centre_hz).maximum) ||
        options->centre_hz || (options->offset_hz && names_channel(options)))
        return options;
    return info.format.is_real ? with_frequency_of_real(options, frequency_hz, info.sample_rate_hz)
                               : with_centre(options, frequency_hz);
}

} // namespace gr::uwbphy
