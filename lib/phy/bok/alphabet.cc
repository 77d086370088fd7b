#include "phy/bok/alphabet.h"

#include <array>

namespace gr::uwbphy::phy::bok {
namespace {

void append_word(std::vector<std::int8_t>& chips, const sync::codeword& word, int sign)
{
    for (const std::int8_t chip : word.chips)
        chips.push_back(static_cast<std::int8_t>(chip * sign));
}

} // namespace

void append_run(frame_plan& plan, const char* name, const sync::spread_run& run)
{
    for (const std::int8_t sign : run.signs)
        append_word(plan.chips, run.word, sign);
    plan.end_field(name);
    plan.fields.back().gain = run.word.gain();
}

void alphabet::append_to(frame_plan& plan, const char* name, bit_span bits) const
{
    bit_vector padded(bits.begin(), bits.end());
    padded.resize(symbols_for(bits.size()) * label_bits() * rails());
    plan.q_chips.resize(has_q ? plan.chips.size() : 0);
    for (std::size_t n = 0; n < padded.size() / label_bits(); ++n) {
        const symbol sent =
            symbols[read_msb_first(std::span{padded}.subspan(n * label_bits(), label_bits()))];
        append_word(n % rails() == 0 ? plan.chips : plan.q_chips, words[sent.word], sent.sign);
    }
    plan.end_field(name);
    plan.fields.back().gain = words.front().gain() / std::sqrt(rails());
}

std::vector<float> alphabet::demap(std::span<const float> scores, coding::soft_span known) const
{
    const std::size_t bits = label_bits();
    std::vector<float> soft(scores.size() / words.size() * bits);
    if (bits == 1) {
        const auto weight = static_cast<float>(symbols[0].sign - symbols[1].sign);
        std::transform(scores.begin(), scores.end(), soft.begin(),
                       [=](float score) { return weight * score; });
        return soft;
    }
    std::vector<float> metrics(symbols.size());
    for (std::size_t first = 0; first < soft.size();
         first += bits, scores = scores.subspan(words.size())) {
        const auto believed = [&](std::size_t bit) {
            return first + bit < known.size() ? known[first + bit] : 0;
        };
        const auto bit_of = [&](std::size_t label, std::size_t bit) {
            return label >> (bits - 1 - bit) & 1U;
        };
        for (std::size_t label = 0; label < symbols.size(); ++label) {
            metrics[label] = static_cast<float>(symbols[label].sign) * scores[symbols[label].word];
            for (std::size_t bit = 0; bit < bits; ++bit)
                metrics[label] -= static_cast<float>(bit_of(label, bit)) * believed(bit);
        }
        for (std::size_t bit = 0; bit < bits; ++bit) {
            std::array best{-1e30F, -1e30F};
            for (std::size_t label = 0; label < symbols.size(); ++label)
                best[bit_of(label, bit)] = std::max(best[bit_of(label, bit)], metrics[label]);
            soft[first + bit] = best[0] - best[1] - believed(bit);
        }
    }
    return soft;
}

} // namespace gr::uwbphy::phy::bok
