#include "phy/bok/bok_receiver.h"

#include "core/units.h"
#include "sync/rake.h"
#include "sync/spread/acquirer.h"

#include <numeric>
#include <utility>

namespace gr::uwbphy::phy::bok {
namespace {

/// One look falls wholly within the shortest preamble, and ends before its sync word does.
constexpr double stride_symbols = 320;
constexpr std::int64_t longest_preamble_strides = 7;
/// After a frame that failed, the search goes back over this much of it.
constexpr std::int64_t most_rewind_samples = std::int64_t{1} << 21;

std::vector<named_run>::const_iterator sfd_among(const std::vector<named_run>& fields)
{
    return std::find_if(fields.begin(), fields.end(), [](const named_run& field) {
        return std::string_view{field.name} == "SFD";
    });
}

/// The SFD, after the end of any training before it. Where that differs, there is one for each
/// length.
std::vector<sync::sync_word> sync_words_of(const dialect& spoken)
{
    constexpr std::ptrdiff_t most_symbols = 64;
    std::vector<sync::sync_word> words;
    for (frame_shape shape; shape.training < training_names.size(); ++shape.training) {
        const std::vector<named_run> fields = spoken.lead_in(shape);
        std::vector<std::int8_t> known;
        for (auto field = fields.begin() + 1; field <= sfd_among(fields); ++field)
            known.insert(known.end(), field->run.signs.begin(), field->run.signs.end());
        const std::int64_t symbols = std::ssize(fields.front().run.signs) + std::ssize(known);
        if (words.empty() || words.back().symbols != symbols)
            words.push_back(
                {{known.end() - std::min(std::ssize(known), most_symbols), known.end()}, symbols});
    }
    return words;
}

/// A frame from its preamble's end on.
struct frame_under_way {
    frame_shape shape;
    std::vector<planned_field> fields; ///< after the RMARKER
    sync::acquisition acquired;
    double gathered_share = 1;
    std::optional<sync::symbol_reader> reader = {};
    std::optional<framing::header> header = {};
    double decision_snr = 0;
    alphabet keying = {};
    int dropouts = 0;
    std::int64_t first_sample = 0; ///< known once the header is
};

class bok_receiver : public staged_receiver, public frame_tracker
{
public:
    /// Without a depth, it only tracks the frames.
    bok_receiver(const dialect& spoken, const framing& frames, const sync::preamble& code,
                 const reception& given, std::optional<frame_decoder::depth> wanted)
        : dialect_(spoken),
          framing_(frames),
          given_(given),
          depth_(wanted),
          search_(code, given.sample_rate_hz, given.options.number("max-ppm")),
          stride_samples_(floor_to_int(stride_symbols * search_.symbol_samples())),
          sampler_(given.stream, code, given.sample_rate_hz),
          acquirer_(sampler_, code, sync_words_of(spoken), spoken.training_data_symbols),
          finger_shape_(*code.pulse, sampler_.tap_rate_hz()),
          equalises_(given.options.text("equaliser") != "none")
    {
    }

    void restart(std::int64_t first_sample) override
    {
        found_.reset();
        frame_.reset();
        ready_.clear();
        next_look_ = round_up(first_sample, stride_samples_);
        counted_until_ = tried_until_ = first_sample;
    }

    std::optional<frame_decoder::outcome> next_outcome() override
    {
        for (bool moved = true; moved && ready_.empty();) {
            if (frame_)
                moved = frame_->header ? read_body() : read_header();
            else
                moved = found_ ? acquire() : look();
        }
        if (ready_.empty())
            return std::nullopt;
        frame_decoder::outcome outcome = std::move(ready_.front());
        ready_.pop_front();
        return outcome;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        const std::int64_t look =
            frame_
                ? std::clamp(next_look_, reading_sample() - most_rewind_samples, reading_sample())
                : next_look_;
        return look - (found_ ? stride_samples_ : 0) - acquirer_.look_back_samples();
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        return next_look_ - longest_preamble_strides * stride_samples_;
    }

    std::vector<airtime> advance() override
    {
        std::ignore = next_outcome();
        return std::exchange(ended_, {});
    }

    [[nodiscard]] std::optional<airtime> under_way() const override
    {
        if (!frame_ || !frame_->header)
            return std::nullopt;
        const auto chip =
            static_cast<double>(frame_->acquired.rmarker_chip + frame_->reader->chip());
        const sample_time read_to = frame_->reader->bursts().clock().time_of(chip);
        return airtime{frame_->first_sample, last_look_, read_to.whole};
    }

    [[nodiscard]] airtime earliest_to_come() const override
    {
        const std::int64_t look = frame_ || found_ ? last_look_ : next_look_;
        return {look - longest_preamble_strides * stride_samples_, look, look};
    }

private:
    [[nodiscard]] std::int64_t reading_sample() const
    {
        return frame_->reader->bursts().first_sample_for(frame_->reader->chip());
    }

    bool look()
    {
        if (next_look_ >= given_.stream.end() ||
            !given_.stream.covers(next_look_ + search_.reach_samples()))
            return false;
        found_ = search_.look(given_.stream, next_look_);
        last_look_ = next_look_;
        next_look_ += stride_samples_;
        tried_until_ = std::numeric_limits<std::int64_t>::min();
        return true;
    }

    bool acquire()
    {
        using enum sync::spread_acquirer::verdict;
        constexpr std::int64_t worth_a_try_samples = 4096;
        if (!given_.stream.closed() && given_.stream.end() - worth_a_try_samples < tried_until_)
            return false;
        tried_until_ = given_.stream.end();
        const sync::spread_acquirer::verdict verdict =
            acquirer_.find_word(*found_, search_.cfo_spacing_hz() / 3);
        if (verdict == needs_samples || (verdict == found && !begin_frame()))
            return false;
        given_.counts.saw_pulses = true;
        if (verdict == found || (verdict == no_sync_word && next_look_ > counted_until_))
            ++given_.counts.preambles;
        counted_until_ = verdict == no_preamble ? counted_until_ : next_look_ + 2 * stride_samples_;
        given_.counts.sfds += verdict == found ? 1 : 0;
        found_.reset();
        return true;
    }

    /// False while it needs more samples.
    bool begin_frame()
    {
        frame_shape shape;
        shape.training = acquirer_.word_found();
        const bool is_valid = dialect_.read_training_data(acquirer_.following(), shape);
        const std::vector<named_run> lead_in = dialect_.lead_in(is_valid ? shape : frame_shape{});
        std::vector<sync::spread_run> known;
        std::vector<planned_field> fields;
        std::int64_t chip = 0;
        for (auto field = sfd_among(lead_in) + 1; is_valid && field != lead_in.end(); ++field) {
            known.push_back(field->run);
            fields.push_back({field->name, chip, chip + field->run.chips()});
            chip = fields.back().end_chip;
        }
        if (!acquirer_.covers(known))
            return false;
        std::optional<sync::acquisition> acquired =
            acquirer_.conclude(known, std::ssize(sfd_among(lead_in)->run.signs));
        // Until a header vouches for it, another frame may lie where the training should.
        if (acquired)
            resume_from(acquired->clock.time_of(static_cast<double>(acquired->rmarker_chip)).whole);
        if (!acquired || !is_valid) {
            ++given_.counts.bad_headers;
            return true;
        }
        frame_ = std::make_unique<frame_under_way>(
            frame_under_way{shape, std::move(fields), std::move(*acquired)});
        if (given_.options.has("fingers"))
            frame_->gathered_share = sync::keep_fingers(
                frame_->acquired.channel, finger_shape_, sampler_.taps_per_chip(),
                static_cast<int>(given_.options.integer("fingers")));
        frame_->reader.emplace(sampler_, frame_->acquired, chip);
        tune_to(dialect_.header_alphabet(shape), "PHR");
        return true;
    }

    void tune_to(alphabet keying, const char* field)
    {
        frame_->keying = std::move(keying);
        frame_->reader->tune_to(frame_->keying.words, frame_->keying.has_q, equalises_);
        frame_->fields.push_back({field, frame_->reader->chip(), 0});
    }

    bool read_header()
    {
        frame_under_way& frame = *frame_;
        const std::size_t repeats = dialect_.header_repeats;
        if (!frame.reader->read_until(framing_.header_bits() * repeats))
            return false;
        const std::vector<float> each = frame.keying.demap(frame.reader->scores);
        std::vector<float> soft(framing_.header_bits());
        for (std::size_t n = 0; n < each.size(); ++n)
            soft[n / repeats] += each[n];
        frame.header =
            frame.reader->is_lost() ? std::nullopt : framing_.decode_header(soft, frame.shape);
        if (!frame.header) {
            ++given_.counts.bad_headers;
            frame_.reset();
            return true;
        }
        ++given_.counts.headers;
        resume_from(frame.reader->bursts().first_sample_for(frame.fields.back().first_chip));
        double sum = 0;
        double sum_of_squares = 0;
        for (std::size_t n = 0; n < each.size(); ++n) {
            sum += frame.header->bits[n / repeats] != 0 ? -each[n] : each[n];
            sum_of_squares += square(each[n]);
        }
        frame.decision_snr =
            square(sum) /
            (2 * std::max(sum_of_squares * static_cast<double>(each.size()) - square(sum),
                          1e-6 * square(sum)));
        frame.fields.back().end_chip = frame.reader->chip();
        if (!depth_)
            frame.first_sample = measurements().fields.front().start.whole;
        tune_to(dialect_.body_alphabet(frame.header->shape), "data");
        return true;
    }

    bool read_body()
    {
        frame_under_way& frame = *frame_;
        const frame_shape& shape = frame.header->shape;
        const std::size_t symbols = frame.keying.symbols_for(shape.code.coded_size());
        if (!frame.reader->read_until(symbols))
            return false;
        // A burst rides out a gap, and gives its whole inner frames even if the signal stays away.
        constexpr int most_dropouts = 64;
        if (frame.reader->is_lost() && shape.burst && ++frame.dropouts < most_dropouts) {
            frame.reader->forgive();
            return true;
        }
        frame.fields.back().end_chip = frame.reader->chip();
        given_.counts.cut_frames += frame.reader->is_lost() ? 1 : 0;
        bool is_trusted = false;
        if (!depth_) {
            ended_.push_back(*under_way());
        } else if (!frame.reader->is_lost() || shape.burst) {
            frame.reader->scores.resize(symbols * frame.keying.rails() * frame.keying.words.size());
            is_trusted = depth_ == frame_decoder::depth::psdu ? give_frames() : give_soft_values();
        }
        resume_from(reading_sample() - (is_trusted ? 0 : most_rewind_samples));
        frame_.reset();
        return true;
    }

    bool give_soft_values()
    {
        frame_decoder::outcome outcome{frame_decoder::verdict::decoded, false, measurements()};
        for (const std::uint8_t bit : frame_->header->bits)
            outcome.soft.push_back(bit != 0 ? -sure_nats : sure_nats);
        const std::vector<float> body = frame_->keying.demap(frame_->reader->scores);
        outcome.soft.insert(
            outcome.soft.end(), body.begin(),
            body.begin() + static_cast<std::ptrdiff_t>(frame_->header->shape.code.coded_size()));
        ready_.push_back(std::move(outcome));
        return true;
    }

    /// A mirrored spectrum inverts Q, which the preamble cannot show.
    [[nodiscard]] framing::contents decode_either_way(int& corrected) const
    {
        const auto decode = [&](std::span<const float> scores, int& count) {
            return decode_body(framing_, *frame_->header, frame_->keying, scores,
                               static_cast<int>(given_.options.integer("iterations")), count);
        };
        framing::contents plain = decode(frame_->reader->scores, corrected);
        if (plain.is_whole() || !frame_->keying.has_q)
            return plain;
        std::vector<float> scores = frame_->reader->scores;
        for (std::size_t n = 0; n < scores.size(); ++n)
            scores[n] = n / frame_->keying.words.size() % 2 == 0 ? scores[n] : -scores[n];
        int corrected_in_mirror = 0;
        framing::contents mirrored = decode(scores, corrected_in_mirror);
        if (!mirrored.is_whole())
            return plain;
        corrected = corrected_in_mirror;
        return mirrored;
    }

    bool give_frames()
    {
        frame_report report = measurements();
        const framing::contents contents = decode_either_way(report.corrected);
        report.corrected += frame_->header->corrected_bits;
        given_.counts.bad_headers += contents.lost;
        for (const frame_report& inner : contents.frames) {
            report.psdu = inner.psdu;
            report.fcs_ok = inner.fcs_ok;
            report.mac = inner.mac;
            report.burst_index = inner.burst_index;
            ready_.push_back({frame_decoder::verdict::decoded, inner.fcs_ok != false, report});
        }
        return contents.is_whole();
    }

    [[nodiscard]] frame_report measurements() const
    {
        constexpr double highest_quality = 31;
        const frame_under_way& frame = *frame_;
        const frame_shape& shape = frame.header->shape;
        frame_report report =
            measured_report(frame.acquired, frame.reader->bursts().clock(), sampler_, frame.fields);
        const double mbps = dialect_.piconet.chip_rate_hz / 1e6 / shape.spread *
                            static_cast<double>(frame.keying.label_bits() * frame.keying.rails()) *
                            shape.code.fec.rate();
        report.mode = {{"phy", dialect_.name},
                       {"piconet", std::int64_t{dialect_.piconet.number}},
                       {"carrier_hz", dialect_.piconet.carrier_hz()},
                       {"code", {}},
                       {"rate", std::round(10 * mbps) / 10},
                       {"bok", std::int64_t{shape.bok}},
                       {"fec", std::string{shape.code.fec.name}},
                       {"training", std::string{training_names[shape.training]}},
                       {"seed_id", std::int64_t{shape.seed}}};
        for (report_entry& entry : dialect_.describe(shape))
            report.mode.push_back(std::move(entry));
        report.mode.push_back(
            {"lqi", std::int64_t{std::llround(
                        std::clamp(db_from_power(frame.decision_snr), 0.0, highest_quality))}});
        report.mode.push_back(
            {"rake_db", std::round(100 * db_from_power(frame.gathered_share)) / 100 + 0.0});
        return report;
    }

    void resume_from(std::int64_t index)
    {
        next_look_ = std::max(next_look_, round_up(index, stride_samples_));
    }

    static constexpr float sure_nats = 30;

    const dialect& dialect_;
    const framing& framing_;
    reception given_;
    std::optional<frame_decoder::depth> depth_;
    sync::spread_search search_;
    std::int64_t stride_samples_;
    sync::frame_sampler sampler_;
    sync::spread_acquirer acquirer_;
    sync::path_shape finger_shape_;
    bool equalises_;
    std::int64_t next_look_ = 0;
    std::int64_t last_look_ = 0;
    std::int64_t counted_until_ = 0;
    std::int64_t tried_until_ =
        0; ///< where the stream ended when an acquisition last lacked samples
    std::optional<sync::spread_detection> found_;
    std::unique_ptr<frame_under_way> frame_;
    std::deque<frame_decoder::outcome> ready_;
    std::vector<airtime> ended_;
};

} // namespace

framing::contents decode_body(const framing& frames, const framing::header& header,
                              const alphabet& keying, std::span<const float> scores, int rounds,
                              int& corrected)
{
    constexpr std::size_t longest_iterated_octets = 1U << 15U; // the passes keep 1 kB for each
    constexpr float trust = 0.8F; // max-log passes overstate what they know
    const body_code& code = header.shape.code;
    const bool iterates =
        keying.label_bits() > 1 && code.fec.inner && code.body_octets <= longest_iterated_octets;
    std::vector<float> soft = keying.demap(scores);
    for (int round = 0;; ++round) {
        const body_code::decoded decoded = code.decode(soft);
        framing::contents contents = frames.read_body(header, decoded.body);
        corrected = decoded.corrected_symbols;
        if (contents.is_whole() || !iterates || round == rounds)
            return contents;
        std::vector<float> known = code.extrinsics(soft);
        for (float& value : known)
            value *= trust;
        soft = keying.demap(scores, known);
    }
}

std::unique_ptr<staged_receiver> make_bok_receiver(const dialect& spoken, const framing& frames,
                                                   const sync::preamble& code,
                                                   const reception& given,
                                                   frame_decoder::depth wanted)
{
    return std::make_unique<bok_receiver>(spoken, frames, code, given, wanted);
}

std::unique_ptr<frame_tracker> make_frame_tracker(const dialect& spoken, const framing& frames,
                                                  const sync::preamble& code,
                                                  const reception& given)
{
    return std::make_unique<bok_receiver>(spoken, frames, code, given, std::nullopt);
}

} // namespace gr::uwbphy::phy::bok
