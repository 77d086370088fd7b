#pragma once

#include <stdexcept>

namespace gr::uwbphy {

/// The user's input cannot be used. The message is one line that names the cause and the cure.
class input_error : public std::invalid_argument
{
public:
    using std::invalid_argument::invalid_argument;
};

/// A file or device failed while it was in use.
class io_error : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

} // namespace gr::uwbphy
