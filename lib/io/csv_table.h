#pragma once

#include "core/cells.h"
#include "io/line_reader.h"
#include "io/stated_values.h"

#include <complex>

/// How a text file of samples is laid out. Instruments differ in nearly everything, so this goes by
/// the rows themselves, and not by the maker.
namespace gr::uwbphy::csv {

/// A real or complex number, NaN or infinity. A comma is a decimal mark.
[[nodiscard]] std::optional<std::complex<double>> cell_value(std::string_view cell);

/// Whether the line is empty, but for separators, or a comment.
[[nodiscard]] bool holds_nothing(std::string_view line);

struct table {
    char separator = ',';
    std::int64_t first_line = 0; ///< of samples
    std::vector<std::size_t> value_columns;
    std::vector<std::string> titles; ///< of those; they may be empty
    bool is_complex = false;         ///< each cell by itself
    std::size_t columns = 0;         ///< up to the last that has a number
    bool has_words = false;          ///< in columns of their own
    std::optional<std::size_t> time_column;
    double time_unit_s = 1;
    double usual_time_step = 0; ///< in that unit
    stated_values stated;
};

/// From the first 2 MiB. Throws input_error.
[[nodiscard]] table survey(byte_source& bytes);

/// Those of a file that is only a header.
[[nodiscard]] stated_values values_in_header(byte_source& bytes);

} // namespace gr::uwbphy::csv
