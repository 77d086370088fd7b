#include "stages/sample_steps.h"

#include "rx/frame_synchroniser.h"
#include "rx/receive_loop.h"
#include "stages/tag_detector.h"

#include <algorithm>
#include <utility>

namespace gr::uwbphy {
namespace {

/// Tags every dwell that detects a preamble, and acquires none.
class preamble_tagger : public tag_detector
{
public:
    preamble_tagger(const phy::air_format& any_format, const phy::reception& given,
                    tagging_step& step)
        : tag_detector(any_format, given), step_(step)
    {
    }

    phy::dwell_result dwell(std::int64_t start, bool /*follows_on*/) override
    {
        if (const std::optional<sync::detection> seen = symbol.detect(start))
            step_.found.push_back(preamble_tag(start, *seen));
        return {};
    }
    std::optional<phy::acquisition_outcome> acquire() override { return std::nullopt; }

    static void expect(const sample_tag& /*tag*/) {}
    static void refuse_waiting() {}
    [[nodiscard]] static std::int64_t first_waiting(std::int64_t latest) { return latest; }

private:
    tagging_step& step_;
};

/// Acquires the tagged preambles, and tags each frame's RMARKER once. A tag that gives only a place
/// is taken up by the next dwell.
class sfd_tagger : public tag_detector
{
public:
    sfd_tagger(const phy::air_format& any_format, const phy::reception& given, tagging_step& step)
        : tag_detector(any_format, given), step_(step)
    {
    }

    void expect(const sample_tag& tag)
    {
        if (tag.key == "preamble" && !keep_dwell(tag))
            places_.push_back(place_of(tag));
    }

    [[nodiscard]] std::int64_t first_waiting(std::int64_t latest) const
    {
        return places_.empty() ? latest : std::min(latest, places_.front().sample);
    }

    phy::dwell_result dwell(std::int64_t start, bool follows_on) override
    {
        start_ = start;
        const phy::dwell_result seen = tag_detector::dwell(start, follows_on);
        if (reads_samples(start))
            return seen;
        dwells.erase(dwells.begin(), dwells.upper_bound(start));
        origin_ = seen.is_detected ? std::optional{start} : std::nullopt;
        return seen.is_detected ? seen : phy::dwell_result{detect_next_place()};
    }

    std::optional<phy::acquisition_outcome> acquire() override
    {
        while (std::optional<phy::acquisition_outcome> outcome = symbol.acquire(
                   [&](const sync::acquisition& acquired) { return tag_rmarker(acquired); })) {
            if (!outcome->decoder && (!origin_ || !outcome->other_sfd.empty()))
                step_.refusals.push_back(reason_for(*outcome));
            if (!origin_)
                places_.pop_front();
            // Further tags in the preamble that was tracked have nothing to add.
            tracked_until_ = std::max(tracked_until_, outcome->decoder ? tagged_.back().sample
                                                                       : outcome->retry_sample);
            if (!origin_)
                outcome->last_dwell_sample.reset();
            capture_sample = outcome->last_dwell_sample;
            if (origin_ || !detect_next_place())
                return outcome;
            begin_acquisition();
        }
        return std::nullopt;
    }

    void refuse_waiting()
    {
        for (const tagged_place& place : std::exchange(places_, {}))
            if (place.sample >= tracked_until_)
                step_.refusals.emplace_back("the stream ends too soon after its 'preamble' tag");
    }

private:
    bool detect_next_place()
    {
        while (!places_.empty() && places_.front().sample < tracked_until_)
            places_.pop_front();
        if (places_.empty() || places_.front().sample > start_)
            return false;
        detected = detection_at(places_.front());
        return true;
    }

    std::unique_ptr<phy::frame_decoder> tag_rmarker(const sync::acquisition& acquired)
    {
        const frame_report measured =
            phy::measured_report(acquired, acquired.clock, symbol.sampler(), {});
        const tagged_place rmarker{measured.rmarker.whole, measured.cfo_hz};
        const std::int64_t stale = rmarker.sample - grid().look_back_samples;
        std::erase_if(tagged_, [&](tagged_place each) { return each.sample < stale; });
        if (std::none_of(tagged_.begin(), tagged_.end(),
                         [&](tagged_place each) { return agree(each, rmarker); })) {
            frame_notes notes = measured.entries();
            std::erase_if(notes, [](const report_entry& note) {
                return note.group.empty() && note.key != "ep_n0_db" &&
                       note.key != "rmarker_fraction";
            });
            notes.push_back({"cfo_hz", rmarker.cfo_hz});
            if (origin_)
                notes.push_back({preamble_lead_key, rmarker.sample - *origin_});
            step_.found.push_back({rmarker.sample, "sfd", std::move(notes)});
            tagged_.push_back(rmarker);
        }
        // Nobody reads the frame. The search then tries all that it would after a failure, and so
        // finds every SFD that the whole receiver can come to.
        return phy::decided({phy::frame_decoder::verdict::no_header}, rmarker.sample);
    }

    tagging_step& step_;
    std::deque<tagged_place> places_;    ///< the first stays while it is acquired
    std::vector<tagged_place> tagged_;   ///< the last RMARKERs
    std::optional<std::int64_t> origin_; ///< the correlator's tag that is followed, if any
    std::int64_t start_ = 0;             ///< of the last dwell
    std::int64_t tracked_until_ = 0;
};

template <typename Tagger>
class synchronised_tagging : public tagging_step
{
public:
    synchronised_tagging(const settings& options, double sample_rate_hz)
        : tagging_step(options, sample_rate_hz),
          tagger_(new Tagger{format(), given(), *this}),
          synchroniser_(std::unique_ptr<Tagger>{tagger_}, given(), counts)
    {
        synchroniser_.restart(0);
    }

    void expect(const sample_tag& tag) override { tagger_->expect(tag); }
    [[nodiscard]] std::int64_t settled_until() const override
    {
        return tagger_->first_waiting(synchroniser_.earliest_rmarker_sample());
    }

private:
    std::int64_t run() override
    {
        std::ignore = synchroniser_.next();
        if (given().stream.closed())
            tagger_->refuse_waiting();
        return synchroniser_.first_needed_sample();
    }

    Tagger* tagger_; ///< the synchroniser owns it
    rx::frame_synchroniser synchroniser_;
};

} // namespace

sample_step::sample_step(const settings& options, double sample_rate_hz)
    : options_(options),
      format_(format_to_receive(options, sample_rate_hz)),
      stream_(sample_rate_hz, options->swap_iq()),
      given_{stream_,
             sample_rate_hz,
             options_,
             link,
             sync::toa_factory_for(options_),
             format_->channel_width_hz()}
{
}

void sample_step::push(std::span<const sample> piece, bool is_last)
{
    stream_.borrow(sample_view{piece});
    if (is_last)
        stream_.close();
    stream_.keep_from(run());
}

std::unique_ptr<tagging_step> tagging_step::for_preambles(const settings& options,
                                                          double sample_rate_hz)
{
    return std::make_unique<synchronised_tagging<preamble_tagger>>(options, sample_rate_hz);
}

std::unique_ptr<tagging_step> tagging_step::for_sfds(const settings& options, double sample_rate_hz)
{
    return std::make_unique<synchronised_tagging<sfd_tagger>>(options, sample_rate_hz);
}

} // namespace gr::uwbphy
