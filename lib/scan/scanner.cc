#include "scan/scanner.h"

#include "phy/blind_receivers.h"
#include "phy/preamble_format.h"
#include "scan/overlap_receiver.h"

#include <map>

namespace gr::uwbphy::scan {
namespace {

/// Gives the frames of all blind receivers in order of time.
class scanner : public phy::stream_receiver
{
public:
    explicit scanner(const phy::reception& given)
        : stream_(given.stream),
          receivers_(phy::blind::make_receivers(given, make_overlap_receiver))
    {
    }

    void restart(std::int64_t first_sample) override
    {
        waiting_.clear();
        for (const auto& receiver : receivers_)
            receiver->restart(first_sample);
    }

    std::optional<frame_report> next() override
    {
        for (const auto& receiver : receivers_)
            while (std::optional<frame_report> frame = receiver->next())
                waiting_.emplace(frame->rmarker.whole, std::move(*frame));
        if (waiting_.empty() || (!stream_.closed() &&
                                 waiting_.begin()->first >= least(&stream_receiver::search_sample)))
            return std::nullopt;
        return std::move(waiting_.extract(waiting_.begin()).mapped());
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        return least(&stream_receiver::first_needed_sample);
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        std::int64_t first = least(&stream_receiver::first_unsettled_sample);
        for (const auto& entry : waiting_)
            first = std::min(first, entry.second.fields.front().start.whole);
        return first;
    }

private:
    [[nodiscard]] std::int64_t least(std::int64_t (stream_receiver::*place)() const) const
    {
        std::int64_t first = stream_.end();
        for (const auto& receiver : receivers_)
            first = std::min(first, (*receiver.*place)());
        return first;
    }

    const dsp::conditioned_stream& stream_;
    std::vector<std::unique_ptr<stream_receiver>> receivers_;
    std::multimap<std::int64_t, frame_report> waiting_; ///< by RMARKER
};

} // namespace

std::unique_ptr<phy::stream_receiver> make_receiver(const phy::air_format& format,
                                                    const phy::reception& given)
{
    if (given.options.flag("blind"))
        return std::make_unique<scanner>(given);
    if (dynamic_cast<const phy::preamble_format*>(&format) == nullptr ||
        given.options.text("detector") == "energy")
        return format.make_receiver(given);
    return make_overlap_receiver(
        [&](const phy::reception& own) { return format.make_receiver(own); }, given);
}

} // namespace gr::uwbphy::scan
