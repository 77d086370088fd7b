#include "rx/foreign_search.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "phy/blind_search.h"
#include "phy/descriptor.h"

#include <utility>

namespace gr::uwbphy::rx {
namespace {

class foreign_search : public phy::frame_detector
{
public:
    foreign_search(std::unique_ptr<phy::frame_detector> own, const sync::preamble& own_preamble,
                   const phy::reception& given)
        : own_(std::move(own)), own_preamble_(own_preamble), given_(given), grid_(own_->grid())
    {
        // The blind search is made only when it is first needed, and is held to these.
        constexpr double reach_symbols = 24;
        constexpr double look_back_symbols = 180 + sweep_dwells * sweep_step_symbols;
        const double symbol_samples = phy::blind::longest_foreign_symbol_s * given.sample_rate_hz;
        lead_samples_ = ceil_to_int(foreign_lead_symbols * symbol_samples);
        sweep_step_samples_ = ceil_to_int(sweep_step_symbols * symbol_samples);
        grid_.reach_samples = std::max(grid_.reach_samples,
                                       lead_samples_ + ceil_to_int(reach_symbols * symbol_samples));
        grid_.look_back_samples =
            std::max(grid_.look_back_samples, ceil_to_int(look_back_symbols * symbol_samples));
        grid_.look_back_samples = std::max(grid_.look_back_samples, 2 * grid_.stride_samples);
        grid_.start_lead_samples = std::max(grid_.start_lead_samples, grid_.look_back_samples);
    }

    [[nodiscard]] phy::search_grid grid() const override { return grid_; }
    void restart(std::int64_t first_sample) override
    {
        own_->restart(first_sample);
        followed_until_ = first_sample;
        last_probe_sample_.reset();
        last_dwell_sample_.reset();
        second_dwell_sample_.reset();
    }

    phy::dwell_result dwell(std::int64_t start, bool follows_on) override
    {
        start_ = start;
        if (std::exchange(second_dwell_sample_, std::nullopt) == start)
            return dwell_blindly({});
        const phy::dwell_result seen = own_->dwell(start, follows_on);
        is_foreign_ = false;
        swept_dwells_ = 0;
        is_busy_ = seen.has_pulses || seen.repeats || has_risen();
        const bool follows_failure = std::exchange(last_dwell_sample_, std::nullopt) == start;
        return is_busy_ && (!seen.is_detected || follows_failure) ? dwell_blindly(seen) : seen;
    }
    void pass_over(std::int64_t start) override { own_->pass_over(start); }
    void begin_acquisition() override { active().begin_acquisition(); }

    std::optional<phy::acquisition_outcome> acquire() override
    {
        std::optional<phy::acquisition_outcome> outcome = active().acquire();
        if (outcome && is_foreign_)
            return as_foreign(std::move(*outcome));
        if (outcome && outcome->decoder)
            last_dwell_sample_ = outcome->last_dwell_sample;
        else if (outcome && is_busy_)
            outcome->second_dwell_sample = second_dwell_sample_ =
                std::max(start_, outcome->retry_sample);
        return outcome;
    }

    [[nodiscard]] std::int64_t acquisition_place(std::int64_t dwell_start) const override
    {
        return is_foreign_ ? dwell_start : own_->acquisition_place(dwell_start);
    }
    std::optional<phy::acquisition_outcome> take_expected(std::int64_t oldest_sample) override
    {
        return own_->take_expected(oldest_sample);
    }

private:
    /// A blind dwell lies around its start, and so is asked for this much later.
    static constexpr double foreign_lead_symbols = 4;

    /// A foreign SYNC field may be shorter than the stride, or have ended. So the blind search goes
    /// back from the dwell, in steps that meet any field of 32 symbols.
    static constexpr int sweep_dwells = 4;
    static constexpr double sweep_step_symbols = 16;

    struct blind_search {
        blind_search(const phy::reception& given, const sync::preamble& own)
            : options(phy::without_frame_options_or_keys(given.options)),
              detector(phy::blind::make_foreign_detector(
                  {given.stream, given.sample_rate_hz, options, link, given.make_toa_estimator,
                   given.channel_width_hz, std::nullopt, given.whitened},
                  own))
        {
        }
        settings options;
        phy::link_state link; ///< so that no foreign frame uses up a key
        std::unique_ptr<phy::frame_detector> detector;
    };

    [[nodiscard]] phy::frame_detector& active() { return is_foreign_ ? *blind_->detector : *own_; }

    /// Whether the power has risen since one of the last two dwells. Dense pulses look like noise.
    [[nodiscard]] bool has_risen()
    {
        constexpr std::int64_t probe_samples = 128;
        constexpr double clear_ratio = 4; // chosen: weaker frames hide few
        const auto energy_at = [&](std::int64_t first) {
            return dsp::energy(given_.samples().read(first, probe_samples));
        };
        const std::int64_t earlier = start_ - grid_.stride_samples;
        if (last_probe_sample_ != earlier)
            energies_ = {energy_at(earlier - grid_.stride_samples), energy_at(earlier)};
        const double least = std::ranges::min(energies_);
        energies_ = {energies_[1], energy_at(start_)};
        last_probe_sample_ = start_;
        return least > 0 && energies_[1] > clear_ratio * least;
    }

    /// A foreign preamble takes the place of what was `seen` unless it is clearly weaker.
    phy::dwell_result dwell_blindly(phy::dwell_result seen)
    {
        is_foreign_ = false;
        if (start_ < followed_until_)
            return seen;
        if (!blind_) {
            const phy::search_grid needed = blind_.emplace(given_, own_preamble_).detector->grid();
            if (lead_samples_ + needed.reach_samples > grid_.reach_samples ||
                needed.look_back_samples + sweep_dwells * sweep_step_samples_ >
                    grid_.look_back_samples)
                throw std::logic_error("the blind search reads more than is kept for it");
        }
        while (swept_dwells_ < sweep_dwells && !is_foreign_) {
            const std::int64_t start = start_ - swept_dwells_++ * sweep_step_samples_;
            if (start < followed_until_)
                break;
            const phy::dwell_result foreign = blind_->detector->dwell(start + lead_samples_, false);
            constexpr double clearly_weaker = 0.25; // chosen
            is_foreign_ = foreign.is_detected &&
                          (!seen.is_detected || foreign.energy > clearly_weaker * seen.energy);
        }
        if (is_foreign_) {
            seen.is_detected = true;
            seen.energy = std::numeric_limits<double>::infinity();
        }
        return seen;
    }

    phy::acquisition_outcome as_foreign(phy::acquisition_outcome outcome)
    {
        using enum phy::frame_decoder::verdict;
        if (outcome.result != sync::acquisition_verdict::false_alarm &&
            outcome.result != sync::acquisition_verdict::other_code)
            followed_until_ = outcome.end_sample;
        phy::acquisition_outcome hidden{outcome.decoder ? sync::acquisition_verdict::other_code
                                                        : sync::acquisition_verdict::false_alarm,
                                        start_};
        if (!outcome.decoder && swept_dwells_ < sweep_dwells)
            hidden.second_dwell_sample = second_dwell_sample_ = start_;
        if (outcome.decoder)
            hidden.decoder = phy::finished_by(std::move(outcome.decoder), [this](auto& frame) {
                if (frame.result != decoded || !frame.report.fcs_ok.value_or(true)) {
                    frame = {no_header};
                    return;
                }
                own_->hear_of(frame.report);
                frame = {.result = decoded,
                         .report = std::move(frame.report),
                         .had_header = false,
                         .is_foreign = true};
            });
        return hidden;
    }

    std::unique_ptr<phy::frame_detector> own_;
    const sync::preamble& own_preamble_;
    phy::reception given_;
    phy::search_grid grid_;
    std::int64_t lead_samples_;
    std::int64_t sweep_step_samples_;
    std::optional<blind_search> blind_;

    std::int64_t start_ = 0; ///< of the last dwell
    bool is_busy_ = false;   ///< it met more than noise
    bool is_foreign_ = false;
    int swept_dwells_ = 0; ///< back from it
    std::optional<std::int64_t> last_probe_sample_;
    std::array<double, 2> energies_{}; ///< a stride before that, and there
    /// The search returns to this dwell if the last frame fails.
    std::optional<std::int64_t> last_dwell_sample_;
    std::optional<std::int64_t> second_dwell_sample_;
    std::int64_t followed_until_ = 0; ///< the end of the last foreign preamble
};

} // namespace

std::unique_ptr<phy::frame_detector> with_foreign_search(std::unique_ptr<phy::frame_detector> own,
                                                         const sync::preamble& own_preamble,
                                                         const phy::reception& given)
{
    return std::make_unique<foreign_search>(std::move(own), own_preamble, given);
}

} // namespace gr::uwbphy::rx
