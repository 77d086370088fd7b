#include "core/text.h"
#include "io/inflation.h"
#include "io/selection.h"
#include "io/stated_values.h"
#include "io/unpack/unpackers.h"
#include "io/unpacking.h"
#include <gnuradio/uwbphy/core/error.h>

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>
#include <matio.h>
#include <nlohmann/json.hpp>

#include <array>
#include <bit>
#include <climits>
#include <cstring>

namespace gr::uwbphy::unpacking {
namespace {

[[noreturn]] void refuse_damaged_mat()
{
    throw input_error("it is damaged or cut short; copy or save it again");
}

/// Matio tells of some faults only in its log.
bool& matio_has_failed()
{
    static bool has_failed = false;
    return has_failed;
}

/// In a file of version 5 to 7, Matio takes what is missing for zeros and tests no checksum.
void check_elements(const byte_source& bytes)
{
    constexpr std::int64_t header_bytes = 128;
    constexpr std::int64_t tag_bytes = 8;
    const bool is_big_endian = bytes.text_at(header_bytes - 2, 2) == "MI";
    const auto word_in = [&](std::uint64_t tag, unsigned index) -> std::int64_t {
        const auto word = static_cast<std::uint32_t>(tag >> (32 * index));
        return is_big_endian ? boost::endian::endian_reverse(word) : word;
    };
    std::int64_t at = header_bytes;
    for (std::size_t n = 0; n <= most_members && at + tag_bytes <= *bytes.size(); ++n) {
        const std::uint64_t tag = bytes.number_at(at, tag_bytes);
        const std::int64_t size = word_in(tag, 1);
        at += tag_bytes + size;
        if (at > *bytes.size())
            refuse_damaged_mat();
        if (word_in(tag, 0) != MAT_T_COMPRESSED)
            continue;
        const inflation inner = try_inflating(bytes, at - size, size, always_unpacked_bytes);
        // Some writers leave a stream's end out, and with it the checksum.
        if (inner.ending == inflation::end::damaged ||
            (inner.ending == inflation::end::cut &&
             inner.bytes != tag_bytes + word_in(inner.head, 1)))
            refuse_damaged_mat();
    }
}

/// A numeric matrix, by itself or in a structure.
struct mat_variable {
    std::string name; ///< such as `Channel_1.Data`
    matvar_t* held;

    [[nodiscard]] std::string_view leaf() const
    {
        return std::string_view{name}.substr(name.rfind('.') + 1);
    }
    [[nodiscard]] std::string_view parent() const
    {
        return std::string_view{name}.substr(0, name.size() - leaf().size());
    }
    [[nodiscard]] std::int64_t rows() const { return static_cast<std::int64_t>(held->dims[0]); }
    [[nodiscard]] std::int64_t columns() const { return static_cast<std::int64_t>(held->dims[1]); }
    [[nodiscard]] std::int64_t size() const { return rows() * columns(); }
    [[nodiscard]] std::size_t value_bytes() const { return ::Mat_SizeOfClass(held->class_type); }

    /// Throws input_error.
    [[nodiscard]] sample_format format() const
    {
        using enum sample_format::component;
        constexpr std::array types{f64, f32, i8, u8, i16, u16, i32, u32}; // in Matio's order
        if (held->class_type > MAT_C_UINT32)
            throw input_error(
                fmt::format("{} is of 64-bit integers; save it as single or double", quote(name)));
        return {types.at(held->class_type - MAT_C_DOUBLE),
                std::endian::native == std::endian::big && value_bytes() > 1, held->isComplex == 0};
    }
};

class mat_file
{
public:
    explicit mat_file(const std::string& path)
        : file_(::Mat_Open(path.c_str(), MAT_ACC_RDONLY), ::Mat_Close)
    {
        constexpr const char* no_file = "it is no whole MATLAB file; save it with -v7 or -v7.3";
        if (!file_)
            throw input_error(no_file);
        if (::Mat_GetVersion(file_.get()) == MAT_FT_MAT5)
            check_elements(byte_source{path});
        while (matvar_t* next = ::Mat_VarReadNextInfo(file_.get())) {
            owned_.emplace_back(next, ::Mat_VarFree);
            collect(next, "", 0);
        }
        if (owned_.empty())
            throw input_error(no_file);
    }

    [[nodiscard]] const std::vector<mat_variable>& variables() const { return variables_; }

    /// Of a real variable.
    [[nodiscard]] double number(const mat_variable& variable, std::int64_t index) const
    {
        const auto as = [&]<typename Number>(Number value) {
            read(variable, index, 1, &value);
            return static_cast<double>(value);
        };
        switch (variable.held->class_type) {
        case MAT_C_DOUBLE:
            return as(double{});
        case MAT_C_SINGLE:
            return as(float{});
        case MAT_C_INT32:
        case MAT_C_UINT32:
            return as(std::uint32_t{});
        case MAT_C_INT64:
        case MAT_C_UINT64:
            return as(std::uint64_t{});
        default:
            return 0; // too narrow for a rate
        }
    }

    void copy(const mat_variable& variable, const temporary_file& unpacked) const
    {
        // Matio inflates from a variable's start for each piece, so those are large.
        const bool is_one_stream = ::Mat_GetVersion(file_.get()) == MAT_FT_MAT5 &&
                                   variable.held->compression == MAT_COMPRESSION_ZLIB;
        const std::size_t width = variable.value_bytes();
        const auto most =
            static_cast<std::int64_t>((is_one_stream ? 128U << 20U : 4U << 20U) / width);
        const bool is_complex = variable.held->isComplex != 0;
        std::vector<std::byte> real;
        std::vector<std::byte> imaginary;
        for (std::int64_t first = 0, count = 0; first < variable.size(); first += count) {
            // Whole columns, or a part of one.
            const std::int64_t rows = variable.rows();
            count = rows > most ? std::min(most, rows - first % rows)
                                : std::min(most / rows * rows, variable.size() - first);
            real.resize(count * width);
            imaginary.resize(is_complex ? real.size() : 0);
            mat_complex_split_t parts{real.data(), imaginary.data()};
            read(variable, first, count, is_complex ? static_cast<void*>(&parts) : real.data());
            if (is_complex)
                append_in_turn(real, imaginary, width, unpacked);
            else
                unpacked.append(real);
        }
    }

private:
    void collect(matvar_t* held, const std::string& parent, int depth)
    {
        constexpr int most_depth = 16;
        if (++members_ > most_members || depth > most_depth)
            throw input_error(fmt::format("it has more than the {} variables, or {} levels of "
                                          "structures, allowed; save the samples alone",
                                          most_members, most_depth));
        // MATLAB keeps the contents of strings, dates and objects in a variable without a name.
        if (held == nullptr || held->name == nullptr || *held->name == '\0' || held->rank != 2 ||
            held->dims == nullptr)
            return;
        const mat_variable variable{parent + held->name, held};
        if (held->dims[0] > INT_MAX || held->dims[1] > INT_MAX || variable.size() > INT_MAX)
            throw input_error(fmt::format("{} has more than the {} values allowed; save it raw",
                                          quote(variable.name), INT_MAX));
        if (held->class_type >= MAT_C_DOUBLE && held->class_type <= MAT_C_UINT64 &&
            held->isLogical == 0)
            variables_.push_back(variable);
        if (held->class_type == MAT_C_STRUCT && variable.size() == 1 && held->data != nullptr)
            for (unsigned n = 0; n < ::Mat_VarGetNumberOfFields(held); ++n)
                collect(::Mat_VarGetStructFieldByIndex(held, n, 0), variable.name + '.', depth + 1);
    }

    void read(const mat_variable& variable, std::int64_t first, std::int64_t count, void* out) const
    {
        const std::int64_t rows = variable.rows();
        std::array start{static_cast<int>(first % rows), static_cast<int>(first / rows)};
        std::array stride{1, 1};
        std::array edge{static_cast<int>(std::min(count, rows)),
                        static_cast<int>(std::max<std::int64_t>(count / rows, 1))};
        matio_has_failed() = false;
        // In HDF5, a linear read lists every element's place.
        const int status =
            ::Mat_GetVersion(file_.get()) == MAT_FT_MAT73
                ? ::Mat_VarReadData(file_.get(), variable.held, out, start.data(), stride.data(),
                                    edge.data())
                : ::Mat_VarReadDataLinear(file_.get(), variable.held, out, static_cast<int>(first),
                                          1, static_cast<int>(count));
        if (status != 0 || matio_has_failed())
            refuse_damaged_mat();
    }

    static void append_in_turn(std::span<const std::byte> real,
                               std::span<const std::byte> imaginary, std::size_t width,
                               const temporary_file& unpacked)
    {
        constexpr std::size_t piece_bytes = 1U << 16U;
        std::vector<std::byte> pairs;
        for (std::size_t first = 0; first < real.size(); first += piece_bytes) {
            pairs.resize(2 * std::min(piece_bytes, real.size() - first));
            for (std::size_t at = 0; 2 * at < pairs.size(); at += width) {
                std::memcpy(&pairs[2 * at], &real[first + at], width);
                std::memcpy(&pairs[2 * at + width], &imaginary[first + at], width);
            }
            unpacked.append(pairs);
        }
    }

    std::unique_ptr<mat_t, int (*)(mat_t*)> file_;
    std::vector<std::shared_ptr<matvar_t>> owned_;
    std::vector<mat_variable> variables_;
    std::size_t members_ = 0;
};

/// One variable, or I and Q.
std::vector<mat_variable> choose_variables(const mat_file& file, const std::string& name)
{
    constexpr std::int64_t least_samples = 16;
    std::vector<mat_variable> arrays;
    std::vector<std::string> names;
    for (const mat_variable& variable : file.variables())
        if (variable.size() >= (variable.name == name ? 1 : least_samples) &&
            (variable.name == name || meaning_of(variable.leaf()) != name_meaning::time ||
             variable.held->isComplex != 0 || lower_case(variable.leaf()) == "s")) {
            arrays.push_back(variable);
            names.push_back(variable.name);
        }
    if (arrays.empty())
        throw input_error("it has no numeric vector or matrix of samples, by itself or in a "
                          "structure; save one from MATLAB");
    if (name.empty() && arrays.size() == 1)
        return arrays;
    std::vector<mat_variable> chosen;
    for (const std::string_view word : split(name, ", "))
        std::copy_if(arrays.begin(), arrays.end(), std::back_inserter(chosen),
                     [&](const mat_variable& each) { return each.name == word; });
    for (const name_meaning part : {name_meaning::in_phase, name_meaning::quadrature})
        std::copy_if(arrays.begin(), arrays.end(), std::back_inserter(chosen),
                     [&](const mat_variable& each) {
                         return name.empty() && meaning_of(each.leaf()) == part;
                     });
    if (chosen.size() != (name.empty() ? 2 : split(name, ", ").size()) || chosen.empty() ||
        chosen.size() > 2)
        throw input_error(
            fmt::format("its arrays are {}; give --select with one of them, or with two as I,Q",
                        listed_names(names)));
    const auto is_like_first = [&](const mat_variable& each) {
        return each.format() == chosen[0].format() && each.format().is_real &&
               each.size() == chosen[0].size() && std::min(each.rows(), each.columns()) == 1;
    };
    if (chosen.size() == 2 && !std::all_of(chosen.begin(), chosen.end(), is_like_first))
        throw input_error("I and Q must be real vectors of one length and class");
    return chosen;
}

/// Those beside the samples come first, then those outside any structure, then a vector of times.
stated_values values_for(const mat_file& file, const mat_variable& samples)
{
    stated_values stated;
    for (const std::string_view parent : {samples.parent(), std::string_view{}})
        for (const mat_variable& each : file.variables())
            if (each.parent() == parent && each.size() == 1 && each.held->isComplex == 0 &&
                meaning_of(each.leaf()) != name_meaning::none)
                stated.offer(each.leaf(), file.number(each, 0));
    const std::int64_t length = std::max(samples.rows(), samples.columns());
    for (const mat_variable& each : file.variables()) {
        if (stated.sample_rate_hz || each.name == samples.name || each.size() != length ||
            each.held->isComplex != 0 || meaning_of(each.leaf()) != name_meaning::time)
            continue;
        const double span = file.number(each, length - 1) - file.number(each, 0);
        stated.offer("dt", span * unit_scale_in(each.leaf()).value_or(1) /
                               static_cast<double>(length - 1));
        stated.rate_name = each.name;
    }
    return stated;
}

} // namespace

nlohmann::json unpack_mat(const std::string& path, const std::string& name,
                          const temporary_file& unpacked)
{
    ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0); // network drives often have no locks
    ::Mat_LogInitFunc("uwbphy", [](int level, auto* /*message, const in newer versions*/) {
        matio_has_failed() = matio_has_failed() || level <= MATIO_LOG_LEVEL_CRITICAL;
    });
    const mat_file file{path};
    const std::vector<mat_variable> chosen = choose_variables(file, name);
    const mat_variable& first = chosen.front();
    const bool is_pair = chosen.size() == 2;
    const auto bytes =
        static_cast<std::int64_t>(chosen.size() * first.format().sample_bytes()) * first.size();
    if (bytes > most_unpacked_bytes(*byte_source{path}.size(), always_unpacked_bytes))
        throw input_error(fmt::format("it unpacks to more than the 1 GiB, or {} times its size, "
                                      "allowed; save it without compression",
                                      most_growth));
    unpacked.expect(bytes);
    for (const mat_variable& variable : chosen)
        file.copy(variable, unpacked);

    nlohmann::json answer{
        {"format", first.format().sigmf_name()},
        {"format_origin",
         is_pair ? fmt::format("the variables {} and {}", quote(first.name), quote(chosen[1].name))
                 : "the variable " + quote(first.name)},
        {"rows", is_pair ? first.size() : first.rows()},
        {"columns", is_pair ? 2 : first.columns()}};
    const stated_values stated = values_for(file, first);
    if (stated.sample_rate_hz) {
        answer["sample_rate_hz"] = *stated.sample_rate_hz;
        answer["sample_rate_origin"] = "the variable " + quote(stated.rate_name);
    }
    if (stated.frequency_hz)
        answer["frequency_hz"] = *stated.frequency_hz;
    return answer;
}

} // namespace gr::uwbphy::unpacking
