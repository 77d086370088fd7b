#include "phy/hrp/blind/guessing_decoder.h"

#include "phy/hrp/blind/sts_survey.h"
#include "phy/hrp/hrp_decoder.h"

#include <fmt/core.h>

#include <deque>

namespace gr::uwbphy::phy::hrp {
namespace {

/// Once a guess has read this far, the samples for the others are let go.
constexpr std::int64_t longest_retry_samples = std::int64_t{1} << 22;
constexpr double flawless_fit = 0.88;

frame_mode with_sts(const frame_mode& mode, sts_place place, sts_layout layout)
{
    return mode.with({.sp = place, .sts_segments = layout.segments, .sts_length = layout.length});
}

class guessing_decoder : public frame_decoder
{
public:
    guessing_decoder(const known_symbol& symbol, mode_cache& modes, const fragment_hooks& fragments,
                     sync::frame_sampler& sampler, sync::acquisition acquired,
                     const reception& given)
        : symbol_(symbol),
          uses_(symbol.pac_uses.empty() || is_from_4z(*acquired.sfd.kind) ? symbol.uses
                                                                          : symbol.pac_uses),
          modes_(modes),
          fragments_(fragments),
          sampler_(sampler),
          acquired_(std::move(acquired)),
          given_(given),
          start_(sampler, acquired_, sync::burst_reader::weak_echoes::spared),
          first_sample_(start_.first_sample_for(0))
    {
    }

    std::optional<outcome> advance() override
    {
        while (!result_)
            if (!step())
                return std::nullopt;
        return std::move(result_);
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        if (fragment_)
            return fragment_->first_needed_sample();
        const bool is_chosen = round_ == round::chosen || has_gone_far();
        return running_ && is_chosen ? running_->decoder->first_needed_sample() : first_sample_;
    }

private:
    enum class round { at_once, after_sts, after_usual_sts, unlikely, last, chosen };

    struct guess {
        frame_mode mode;
        std::optional<sts_layout> sts_before = {};
        double fit = 0;
        bool needs_fcs = false;
    };

    struct attempt {
        guess guessed;
        link_state link; ///< a key is used up only by the guess that wins
        std::vector<std::shared_ptr<const guessed_mode>> modes = {};
        std::unique_ptr<hrp_decoder> decoder = {};
        std::optional<outcome> result = {};
        std::optional<int> sts_gap = {};
    };

    /// False while it needs more samples.
    bool step()
    {
        if (fragment_)
            return (result_ = fragment_->advance()).has_value();
        if (running_)
            return running_->result ? look_for_late_sts() : decode();
        if (!unweighed_.empty())
            return weigh();
        if (doubtful_.empty())
            return begin_round();
        const auto best = std::max_element(
            doubtful_.begin(), doubtful_.end(),
            [](const guess& left, const guess& right) { return left.fit < right.fit; });
        begin_attempt(*best);
        doubtful_.erase(best);
        return true;
    }

    [[nodiscard]] bool has_gone_far() const
    {
        return running_ &&
               running_->decoder->first_needed_sample() > first_sample_ + longest_retry_samples;
    }

    [[nodiscard]] bool has_long_sfd() const { return acquired_.sfd.factors.size() == 64; }

    std::shared_ptr<const guessed_mode> mode_for(frame_mode mode)
    {
        mode.sfd = acquired_.sfd.kind;
        if (mode.sp) // a FiRa key depends on it
            mode.psr = nominal_sync_length(acquired_.sync_symbols);
        return modes_.find(settable_part(mode));
    }

    void add_guesses(const std::vector<frame_mode>& uses, bool slow,
                     std::optional<sts_layout> layout = {})
    {
        for (const frame_mode& use : uses)
            for (const frame_mode& header : slow ? slow_headers_of(use) : headers_of(use))
                unweighed_.push_back(
                    {layout ? with_sts(header, sts_place::before_header, *layout) : header,
                     layout});
    }

    bool begin_round()
    {
        if (round_ == round::at_once) {
            if (has_long_sfd())
                add_guesses(uses_, /*slow=*/true);
            add_guesses(uses_, /*slow=*/false);
        } else if (round_ == round::after_sts) {
            if (!survey_)
                survey_.emplace(start_, 0, mode_for(uses_.front())->common.sts.spacing_chips);
            if (!survey_->read())
                return false;
            layouts_ = survey_->layouts();
            for (const sts_layout layout : layouts_)
                add_guesses(uses_, /*slow=*/false, layout);
            // Data can pass for a weaker STS, so then a header that was found at once stands.
            if (best_ && !survey_->is_at_preambles_level()) {
                demand_fcs();
                layouts_.clear();
            }
            if (!layouts_.empty())
                best_.reset();
        } else if (round_ == round::after_usual_sts) {
            return guess_usual_layouts();
        } else if (round_ == round::unlikely && !layouts_.empty()) {
            add_guesses(uses_, /*slow=*/true, layouts_.front());
        } else if (round_ == round::unlikely) {
            if (!has_long_sfd())
                add_guesses(uses_, /*slow=*/true);
            add_guesses(symbol_.unlisted_uses, /*slow=*/false);
        } else {
            settle_without_fcs();
        }
        round_ = static_cast<round>(static_cast<int>(round_) + 1);
        return true;
    }

    void demand_fcs()
    {
        for (guess& each : unweighed_)
            each.needs_fcs = true;
    }

    /// An STS can be too weak, or too disturbed, for the survey. Only a good FCS counts here.
    bool guess_usual_layouts()
    {
        for (const sts_layout layout : {sts_layout{1, 64}, {1, 32}, {2, 32}, {2, 64}}) {
            if (!is_from_4z(*acquired_.sfd.kind) && *acquired_.sfd.kind != sfd_kind::sfd0)
                break;
            if (!survey_->read_through(layout)) {
                unweighed_.clear();
                return false;
            }
            if (std::ranges::count(layouts_, layout) == 0)
                add_guesses(uses_, /*slow=*/false, layout);
        }
        demand_fcs();
        round_ = round::unlikely;
        return true;
    }

    void settle_without_fcs()
    {
        // A later frame can pass for a slow header.
        const auto follows_sts = [](const guess& guessed) {
            return guessed.fit > flawless_fit && guessed.mode.rate_mbps != slowest_rate_mbps;
        };
        if (best_ && (layouts_.empty() || follows_sts(best_->guessed)))
            running_ = std::move(best_);
        else if (!layouts_.empty())
            begin_attempt({with_sts(uses_.front(), sts_place::alone, layouts_.front())});
        else
            fragment_ = fragments_.make_decoder(symbol_, sampler_, acquired_, given_);
    }

    bool weigh()
    {
        guess& next = unweighed_.front();
        if (!weigher_) {
            weighed_mode_ = mode_for(next.mode);
            sync::burst_reader reader = start_;
            if (next.sts_before)
                reader.set_clock(survey_->clock_after(*next.sts_before));
            weigher_ = weighed_mode_->data_modem->make_reader(
                reader, next.sts_before ? next.sts_before->units() * sts_mode::unit_chips : 0,
                /*in_doubt=*/true);
        }
        const std::optional<double> fit = weigher_->weigh_header();
        if (!fit)
            return false;
        weigher_.reset();
        next.fit = *fit;
        if (next.fit > flawless_fit)
            begin_attempt(next);
        else if (next.fit > 0)
            doubtful_.push_back(next);
        unweighed_.pop_front();
        return true;
    }

    void begin_attempt(const guess& guessed)
    {
        running_ =
            std::make_unique<attempt>(attempt{guessed, given_.link, {mode_for(guessed.mode)}});
        const guessed_mode& mode = *running_->modes.front();
        running_->decoder = std::make_unique<hrp_decoder>(mode.common, *mode.data_modem, sampler_,
                                                          acquired_, running_->link, depth::psdu);
    }

    bool decode()
    {
        std::optional<outcome>& result = running_->result = running_->decoder->advance();
        if (!result)
            return false;
        try_longer_fcs(result->report);
        result->trusted = result->report.fcs_ok.value_or(result->trusted);
        if (result->trusted || has_gone_far())
            round_ = round::chosen;
        if (round_ != round::chosen)
            set_aside(std::move(running_));
        return true;
    }

    void set_aside(std::unique_ptr<attempt> failed)
    {
        const frame_mode& mode = failed->guessed.mode;
        // The highest bits of a standard HPRF header's length may name a gap instead.
        if (mode.phy == phy_kind::hprf && !mode.phr && !mode.sp && !mode.sts_gap) {
            unweighed_.push_front(failed->guessed);
            unweighed_.front().mode = mode.with({.sts_gap_index = 0, .sts_gap = 0});
        }
        const auto rank = [](const attempt& each) {
            return each.guessed.fit * (each.result->result == verdict::decoded ? 1 : flawless_fit);
        };
        if (failed->result->result != verdict::no_header && !failed->guessed.needs_fcs &&
            (!best_ || rank(*failed) > rank(*best_)))
            best_ = std::move(failed);
    }

    bool look_for_late_sts()
    {
        attempt& chosen = *running_;
        if (chosen.result->result != verdict::decoded || chosen.guessed.mode.sp)
            return finish();
        const sts_mode& sts = chosen.modes.front()->common.sts;
        const std::int64_t end_chip = chosen.decoder->data_end_chip();
        if (!late_survey_) {
            chosen.sts_gap = find_sts_gap(chosen.decoder->reader(), end_chip, sts, chosen.link);
            if (!chosen.sts_gap)
                return false;
            late_survey_.emplace(chosen.decoder->reader(),
                                 end_chip + *chosen.sts_gap * sts_mode::gap_unit_chips,
                                 sts.spacing_chips);
        }
        if (!late_survey_->read())
            return false;
        const std::vector<sts_layout> layouts = late_survey_->layouts();
        if (layouts.empty())
            return finish();
        frame_mode& mode = chosen.guessed.mode;
        mode = with_sts(mode, sts_place::after_data, layouts.front());
        mode.sts_gap = chosen.sts_gap;
        chosen.decoder->read_on(chosen.modes.emplace_back(mode_for(mode))->common);
        chosen.result.reset();
        return true;
    }

    bool finish()
    {
        given_.link = running_->link;
        result_ = running_->result;
        if (result_->report.sts_ok)
            result_->report.mode.sts_gap = running_->sts_gap;
        if (result_->report.sts_ok && !running_->modes.back()->has_users_key)
            result_->report.sts_ok = false;
        if (result_->report.sts_ok && given_.link.keeps_sts)
            result_->report.check_sts = std::make_shared<const sts_checker>(
                [kept = std::shared_ptr{std::move(running_)}](const sts_trial& trial,
                                                              frame_report& frame) {
                    return kept->decoder->check_sts_again(trial, kept->result->report, frame);
                });
        return true;
    }

    const known_symbol& symbol_;
    const std::vector<frame_mode>& uses_;
    mode_cache& modes_;
    const fragment_hooks& fragments_;
    sync::frame_sampler& sampler_;
    sync::acquisition acquired_;
    reception given_;
    sync::burst_reader start_;
    std::int64_t first_sample_;
    round round_ = round::at_once; ///< the next to begin
    std::deque<guess> unweighed_;
    std::vector<guess> doubtful_; ///< their headers fit less than flawlessly
    std::shared_ptr<const guessed_mode> weighed_mode_;
    std::unique_ptr<data_reader> weigher_;
    std::optional<sts_survey> survey_;      ///< from the RMARKER on
    std::optional<sts_survey> late_survey_; ///< after the data
    std::vector<sts_layout> layouts_;
    std::unique_ptr<attempt> running_;
    std::unique_ptr<attempt> best_; ///< of those that failed
    std::unique_ptr<frame_decoder> fragment_;
    std::optional<outcome> result_;
};

} // namespace

std::unique_ptr<frame_decoder> make_guessing_decoder(const known_symbol& symbol, mode_cache& modes,
                                                     const fragment_hooks& fragments,
                                                     sync::frame_sampler& sampler,
                                                     sync::acquisition acquired,
                                                     const reception& given)
{
    return std::make_unique<guessing_decoder>(symbol, modes, fragments, sampler,
                                              std::move(acquired), given);
}

} // namespace gr::uwbphy::phy::hrp
