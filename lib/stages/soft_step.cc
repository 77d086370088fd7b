#include "stages/sample_steps.h"

#include "core/units.h"
#include "rx/frame_synchroniser.h"

#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy {
namespace {

/// Starts from the SFDs that it is told of. Without the FCS it cannot know that a frame is real, so
/// it follows all of them at once.
class demodulation_step : public soft_step
{
public:
    demodulation_step(const settings& options, double sample_rate_hz)
        : soft_step(options, sample_rate_hz),
          sampler_(stream(), format().preamble(), sample_rate_hz),
          first_path_(*format().preamble().pulse, sampler_)
    {
    }

    void expect(const found_sfd& sfd) override
    {
        if (sfd.symbol != format().preamble().symbol ||
            sfd.measured.response->tap_rate_hz != sampler_.tap_rate_hz() ||
            sfd.measured.sample_rate_hz != sampler_.nominal_rates().sample_rate_hz)
            throw input_error("the sfd_detector has another code, channel or sample rate; give "
                              "both blocks the same");
        sync::acquisition acquired = sfd.acquired;
        acquired.path_finder = &first_path_;
        auto decoder = format().make_decoder(sampler_, std::move(acquired), link,
                                             phy::frame_decoder::depth::soft_values);
        if (decoder->first_needed_sample() < first_kept())
            throw input_error(
                "its SFD's tag came after its samples; no block between the two may delay them");
        attempts_.push_back({std::move(decoder)});
    }

private:
    struct attempt {
        std::unique_ptr<phy::frame_decoder> decoder;
        std::optional<phy::frame_decoder::outcome> outcome = {};
    };

    std::int64_t run() override
    {
        constexpr double spare_symbols = 16;
        const sync::sender_clock::rates& rates = sampler_.nominal_rates();
        std::int64_t needed = stream().end();
        for (attempt& each : attempts_) {
            if (!each.outcome)
                each.outcome = each.decoder->advance();
            if (!each.outcome)
                needed = std::min(needed, each.decoder->first_needed_sample());
        }
        for (; !attempts_.empty() && attempts_.front().outcome; attempts_.pop_front())
            conclude(std::move(*attempts_.front().outcome));
        return needed -
               ceil_to_int(spare_symbols * static_cast<double>(format().preamble().period_chips()) *
                           rates.sample_rate_hz / rates.chip_rate_hz);
    }

    sync::frame_sampler sampler_;
    sync::first_path_finder first_path_;
    std::deque<attempt> attempts_;
};

/// For a PHY with a search of its own: its whole receiver, as far as the soft values.
class searching_step : public soft_step
{
public:
    searching_step(const settings& options, double sample_rate_hz)
        : soft_step(options, sample_rate_hz),
          options_(options),
          receiver_(any_format().make_detector({stream(), sample_rate_hz, options_, link},
                                               phy::frame_decoder::depth::soft_values),
                    stream(), counts_)
    {
        receiver_.restart(0);
    }

private:
    std::int64_t run() override
    {
        while (std::optional<rx::synchronised_frame> outcome = receiver_.next())
            conclude(std::move(*outcome));
        return receiver_.first_needed_sample();
    }

    settings options_;
    receiver_counts counts_;
    rx::frame_synchroniser receiver_;
};

} // namespace

std::unique_ptr<soft_step> soft_step::make(const settings& options, double sample_rate_hz)
{
    const auto format = phy::make_air_format(options, sample_rate_hz);
    if (!format->has_stages())
        throw input_error("this PHY or detector has no stage blocks; use the receiver");
    if (dynamic_cast<const phy::preamble_format*>(format.get()) != nullptr)
        return std::make_unique<demodulation_step>(options, sample_rate_hz);
    return std::make_unique<searching_step>(options, sample_rate_hz);
}

soft_step::soft_step(const settings& options, double sample_rate_hz)
    : sample_step(options, sample_rate_hz),
      sample_rate_hz_(sample_rate_hz),
      keeps_response_(options.flag("cir")),
      delay_s_(options.number("rx-delay"))
{
}

void soft_step::set_time(time_base base)
{
    constexpr std::size_t most_kept = 4096;
    base.time = base.time.unrounded(sample_rate_hz_);
    if (clocks_.empty())
        first_clock_sample_ = base.sample_index;
    if (clocks_.empty() || !clocks_.back().leads_to(base, sample_rate_hz_))
        clocks_.push_back(base);
    if (clocks_.size() > most_kept)
        clocks_.pop_front();
}

void soft_step::conclude(phy::frame_decoder::outcome outcome)
{
    if (outcome.result != phy::frame_decoder::verdict::decoded)
        return;
    frame_report& report = outcome.report;
    for (const time_base& base : clocks_) {
        if (base.sample_index <= report.fields.front().start.whole ||
            base.sample_index == first_clock_sample_)
            report.clock = base;
        else if (base.sample_index < report.fields.back().end.whole)
            return;
    }
    if (!keeps_response_)
        report.response.reset();
    report.take_off_delay(delay_s_);
    found.push_back(std::move(outcome));
}

} // namespace gr::uwbphy
