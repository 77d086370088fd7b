// The stages that take samples.
#include "blocks/counting_stage.h"
#include "blocks/log.h"
#include "blocks/pdu.h"
#include "blocks/stream_end.h"
#include "blocks/tagged_frames.h"
#include "stages/sample_steps.h"
#include <gnuradio/uwbphy/core/error.h>

#include <boost/any.hpp>

namespace gr::uwbphy {
namespace {

/// The tags `preamble` and `sfd` are dictionaries, with what the next stage needs under this key.
constexpr const char* state_key = "state";

template <typename State>
pmt::pmt_t tag_value(const frame_notes& notes, State state)
{
    return pmt::dict_add(blocks::with_notes(pmt::make_dict(), notes), pmt::mp(state_key),
                         pmt::make_any(std::move(state)));
}

template <typename State>
std::optional<State> state_in(const gr::tag_t& tag, const char* key)
{
    if (tag.key != pmt::mp(key))
        return std::nullopt;
    const pmt::pmt_t state =
        pmt::dict_ref(blocks::dictionary_of(tag.value), pmt::mp(state_key), pmt::PMT_NIL);
    const boost::any held = pmt::is_any(state) ? pmt::any_ref(state) : boost::any{};
    return held.type() == typeid(State) ? std::optional{boost::any_cast<State>(held)}
                                        : std::nullopt;
}

/// Takes samples only while it has nothing to give.
class sample_stage : public blocks::counting_stage<stage>
{
public:
    void forecast(int /*noutput_items*/, gr_vector_int& items_required) override
    {
        items_required[0] = has_output() ? 0 : end_.items_required();
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (!has_output() && ninput_items[0] > 0) {
            const bool last = end_.are_last(ninput_items[0]);
            const int items = ninput_items[0] - (last ? 0 : 1);
            for (const gr::tag_t& tag : blocks::tags_ahead(*this, items)) {
                try {
                    take_tag(tag);
                } catch (const input_error& error) {
                    drops.add(error.what());
                }
            }
            take({static_cast<const sample*>(input_items[0]), static_cast<std::size_t>(items)},
                 last);
            consume_each(items);
        }
        return give(output_items[0], noutput_items);
    }

protected:
    void log_warnings_of(const sample_step& step)
    {
        for (const std::string& warning : step.warnings())
            log_warning(d_logger, warning);
    }

private:
    virtual void take_tag(const gr::tag_t& /*tag*/) {}
    virtual void take(std::span<const sample> samples, bool are_last) = 0;
    [[nodiscard]] virtual bool has_output() const = 0;
    virtual int give(void* output, int most_items) = 0;

    blocks::stream_end end_{*this};
};

/// Holds its samples back until no tag can come for them any more.
class tagging_stage : public sample_stage
{
protected:
    void hold(std::span<const sample> samples, std::int64_t settled_until, bool are_last)
    {
        held_.insert(held_.end(), samples.begin(), samples.end());
        const std::int64_t settled = settled_until - static_cast<std::int64_t>(nitems_written(0));
        free_samples_ =
            are_last ? std::ssize(held_) : std::clamp<std::int64_t>(settled, 0, std::ssize(held_));
    }

    void tag(std::int64_t index, const char* key, const pmt::pmt_t& value)
    {
        const auto first = static_cast<std::int64_t>(nitems_written(0));
        add_item_tag(
            0, std::clamp(index, first, first + std::max<std::int64_t>(std::ssize(held_) - 1, 0)),
            pmt::mp(key), value);
        ++passed;
    }

private:
    [[nodiscard]] bool has_output() const override { return free_samples_ > 0; }

    int give(void* output, int most_items) override
    {
        const std::int64_t count = std::min<std::int64_t>(most_items, free_samples_);
        std::copy_n(held_.begin(), count, static_cast<sample*>(output));
        held_.erase(held_.begin(), held_.begin() + count);
        free_samples_ -= count;
        return static_cast<int>(count);
    }

    std::deque<sample> held_;
    std::int64_t free_samples_ = 0;
};

class preamble_correlator_impl : public tagging_stage
{
public:
    preamble_correlator_impl(double sample_rate_hz, const settings& options)
        : gr::block("uwbphy_preamble_correlator", blocks::stream_of(sizeof(sample)),
                    blocks::stream_of(sizeof(sample))),
          step_(options, sample_rate_hz)
    {
        log_warnings_of(step_);
    }

private:
    void take(std::span<const sample> samples, bool are_last) override
    {
        step_.push(samples, are_last);
        hold(samples, step_.settled_until(), are_last);
        for (const found_preamble& each : std::exchange(step_.found, {}))
            tag(each.look, "preamble",
                tag_value({{"cfo_hz", each.seen.cfo_hz}, {"symbol_snr", each.seen.symbol_snr}},
                          each));
    }

    search_step step_;
};

class sfd_detector_impl : public tagging_stage
{
public:
    sfd_detector_impl(double sample_rate_hz, const settings& options)
        : gr::block("uwbphy_sfd_detector", blocks::stream_of(sizeof(sample)),
                    blocks::stream_of(sizeof(sample))),
          step_(options, sample_rate_hz)
    {
    }

private:
    void take_tag(const gr::tag_t& given) override
    {
        const std::optional<found_preamble> preamble = state_in<found_preamble>(given, "preamble");
        if (preamble && preamble->look != static_cast<std::int64_t>(given.offset))
            throw input_error("its preamble's tag has moved; no block since the "
                              "preamble_correlator may add or drop samples");
        if (preamble)
            step_.expect(*preamble);
    }

    void take(std::span<const sample> samples, bool are_last) override
    {
        step_.push(samples, are_last);
        hold(samples, step_.settled_until(), are_last);
        for (const std::shared_ptr<const found_sfd>& each : std::exchange(step_.found, {})) {
            frame_notes notes = each->measured.entries();
            std::erase_if(notes, [](const report_entry& note) {
                return note.group.empty() && note.key != "ep_n0_db" && note.key != "cfo_hz" &&
                       note.key != "rmarker_fraction";
            });
            tag(each->measured.rmarker.whole, "sfd", tag_value(notes, each));
        }
    }

    acquisition_step step_;
};

class demodulator_impl : public sample_stage
{
public:
    demodulator_impl(double sample_rate_hz, const settings& options)
        : gr::block("uwbphy_" + options.text("phy") + "_demodulator",
                    blocks::stream_of(sizeof(sample)), blocks::stream_of(sizeof(float))),
          options_(options),
          step_(soft_step::make(options, sample_rate_hz))
    {
        log_warnings_of(*step_);
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_in(pmt::mp("sts"));
        set_msg_handler(pmt::mp("sts"), [this](const pmt::pmt_t& message) { announce(message); });
    }

private:
    void announce(const pmt::pmt_t& message)
    {
        try {
            blocks::read_announcement(message, [&](const auto& key, const auto& iv) {
                step_->link.announce(options_, key, iv);
            });
        } catch (const input_error& error) {
            log_warning(d_logger,
                        std::string{"dropped a message at the port sts: "} + error.what());
        }
    }

    void take_tag(const gr::tag_t& given) override
    {
        if (const auto sfd = state_in<std::shared_ptr<const found_sfd>>(given, "sfd"))
            step_->expect(**sfd);
        else if (given.key == pmt::mp("rx_time"))
            step_->set_time({static_cast<std::int64_t>(given.offset),
                             blocks::time_from(given.value, "rx_time")});
    }

    void take(std::span<const sample> samples, bool are_last) override
    {
        step_->push(samples, are_last);
    }

    [[nodiscard]] bool has_output() const override
    {
        return !output_.is_idle() || !step_->found.empty();
    }

    int give(void* output, int most_items) override
    {
        if (output_.is_idle() && !step_->found.empty()) {
            output_.begin(
                blocks::tagged_frame::of(step_->found.front().soft, tags_of(step_->found.front())));
            step_->found.pop_front();
            ++passed;
        }
        return output_.write(output, most_items);
    }

    [[nodiscard]] pmt::pmt_t tags_of(const phy::frame_decoder::outcome& frame) const
    {
        frame_notes notes = frame.report.entries();
        if (frame.is_faint)
            notes.push_back({"faint", true});
        if (options_.has("sts-gap"))
            notes.push_back({"sts_gap", options_.text("sts-gap")});
        const pmt::pmt_t tags =
            blocks::without_keys(blocks::with_notes(pmt::make_dict(), notes), {"psdu", "fcs_ok"});
        // Unless this block was told of the FCS, the fcs_checker's option holds.
        return options_.has("fcs") || !frame.had_header ? tags
                                                        : blocks::without_keys(tags, {"fcs"});
    }

    settings options_;
    std::unique_ptr<soft_step> step_;
    blocks::frame_output output_{*this, sizeof(float)};
};

} // namespace

stage::sptr make_preamble_correlator(double sample_rate_hz, const settings& options)
{
    return gnuradio::make_block_sptr<preamble_correlator_impl>(sample_rate_hz, options);
}

stage::sptr make_sfd_detector(double sample_rate_hz, const settings& options)
{
    return gnuradio::make_block_sptr<sfd_detector_impl>(sample_rate_hz, options);
}

stage::sptr make_demodulator(double sample_rate_hz, const settings& options)
{
    return gnuradio::make_block_sptr<demodulator_impl>(sample_rate_hz, options);
}

} // namespace gr::uwbphy
