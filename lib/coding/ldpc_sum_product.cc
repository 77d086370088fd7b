#include "coding/ldpc_decoder.h"

#include <algorithm>
#include <cmath>

namespace gr::uwbphy::coding {
namespace {

/// Beliefs are held as odds, P(0) / P(1), which spares every logarithm.
class sum_product
{
public:
    sum_product(const ldpc_code& code, std::vector<double> channel_odds)
        : channel_(std::move(channel_odds)), beliefs_(channel_), checks_(code.parity_bits())
    {
        for (const ldpc_code::edge& edge : code.edges)
            for (std::size_t row = 0; row < code.lifting; ++row)
                checks_[edge.layer * code.lifting + row].add(edge.column * code.lifting +
                                                             (row + edge.shift) % code.lifting);
    }

    /// Returns whether the beliefs now meet every check.
    bool iterate()
    {
        std::vector<double> next = channel_;
        for (check& one : checks_)
            update(one, next);
        beliefs_ = std::move(next);
        return std::all_of(checks_.begin(), checks_.end(), [&](const check& one) {
            const auto is_one = [&](std::size_t index) { return bit(index) == 1; };
            return std::count_if(one.bits.data(), one.bits.data() + one.size, is_one) % 2 == 0;
        });
    }

    [[nodiscard]] std::uint8_t bit(std::size_t index) const { return beliefs_[index] < 1 ? 1 : 0; }

private:
    static constexpr std::size_t most_edges = kernels::ldpc_graph::most_layer_edges;

    struct check {
        void add(std::size_t bit)
        {
            odds[size] = 1;
            bits[size++] = bit;
        }
        std::size_t size = 0;
        std::array<std::size_t, most_edges> bits{};
        std::array<double, most_edges> odds{}; ///< that it told each of them
    };

    void update(check& one, std::vector<double>& next) const
    {
        constexpr double nearly_certain = 1 - 1e-12;
        std::array<double, most_edges> means{}; // of ±1, as all but this check have it
        std::array<double, most_edges> product_before{};
        double product = nearly_certain;
        for (std::size_t e = 0; e < one.size; ++e) {
            const double belief = beliefs_[one.bits[e]];
            means[e] = (belief - one.odds[e]) / (belief + one.odds[e]);
            product_before[e] = product;
            product *= means[e];
        }
        product = 1;
        for (std::size_t e = one.size; e-- > 0;) {
            const double mean = product_before[e] * product;
            one.odds[e] = (1 + mean) / (1 - mean);
            next[one.bits[e]] *= one.odds[e];
            product *= means[e];
        }
    }

    std::vector<double> channel_;
    std::vector<double> beliefs_;
    std::vector<check> checks_;
};

} // namespace

bool decode_by_sum_product(const ldpc_code& code, soft_span llrs, bit_vector& data)
{
    constexpr int most_iterations = 50;
    constexpr double largest_llr = 100;
    const std::size_t information_bits = llrs.size() - code.parity_bits();
    std::vector<double> odds(code.length(), std::exp(largest_llr));
    for (std::size_t n = 0; n < llrs.size(); ++n)
        odds[n < information_bits ? n : n + code.length() - llrs.size()] =
            std::exp(std::clamp<double>(llrs[n], -largest_llr, largest_llr));

    sum_product decoder{code, std::move(odds)};
    bool is_codeword = false;
    for (int done = 0; done < most_iterations && !is_codeword; ++done)
        is_codeword = decoder.iterate();
    for (std::size_t n = 0; n < information_bits; ++n)
        data.push_back(decoder.bit(n));
    return is_codeword;
}

} // namespace gr::uwbphy::coding
