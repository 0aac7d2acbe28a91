#include "core/io/waveform.hpp"

#include <gmock/gmock.h>

#include "core/error.hpp"

namespace osier {
namespace {

using testing::ElementsAre;

std::string as_utf16(const std::string& text, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) bytes += big_endian ? std::string{0, c} : std::string{c, 0};
  return bytes;
}

TEST(Waveform, ReadsTheSameHoweverItWasSaved) {
  const std::string plain = "0,1.5\n0.25,-2e-3\n1,4\n";
  for (const std::string& text :
       {plain, "\xEF\xBB\xBF" + plain, as_utf16(plain, false), as_utf16(plain, true),
        std::string("Inflow of 2024\r\n\r\ntime,flow\r\n0, 1.5,\r\n,,\r\n0.25, -2e-3,\r\n1, +4,"),
        std::string("t;Q\r0;1,5\r0,25;-2E-03\r1;4\r"), std::string("0\t1,5\n0,25\t-0,002\n1\t4\n"),
        std::string("Beat 12\n2024-01-01 12:00\n0.8 s a beat\n########\n0.0 1.5 start\n0.25 -2e-3 "
                    "the trough, 1\n1 4\n"),
        std::string("0,1.5,start\n0.25,-2e-3\n1,4,\n"),
        std::string("# t Q\n  0   1.5\n .25 -0.002 # trough\n 1 4\n"),
        std::string("\"0\",\"1,5\"\n\"0,25\",\"-0,002\"\n\"1\",\"4\"\n")}) {
    const Waveform table = parse_waveform(text, "q.csv");
    EXPECT_THAT(table.times, ElementsAre(0, 0.25, 1)) << text;
    EXPECT_THAT(table.values, ElementsAre(1.5, -0.002, 4)) << text;
  }
}

TEST(Waveform, NamesTheLineOfWhatItCannotRead) {
  for (const auto& [text, message] : {std::pair("0,1\n1,2\n0.5,3", "q.csv:3: times must rise"),
                                      {"t,Q\n0,1\n1,n/a", "q.csv:3: column 2 is not"},
                                      {"O,1\n1,2\n2,1", "q.csv:1: column 1 is not"},
                                      {"0,0,1,5\n0,5,2,5", "q.csv:1: expected a time and a value"},
                                      {"0;1,250\n1;900", "q.csv:1: a comma"},
                                      {"0,1\n1,nan", "q.csv:2: column 2 is not"},
                                      {"0 1\n#N/A #N/A\n1 2", "q.csv:2: a value is missing"},
                                      {"0;#DIV/0!\n1;1\n2;2", "q.csv:1: a value is missing"},
                                      {"0.0 n/a\n1 1\n2 2", "q.csv:1: column 2 is not"},
                                      {"0s,1ml\n1,1\n2,2", "q.csv:1: column 1 is not"},
                                      {"t,Q\n0,1", "at least two rows"}}) {
    const std::string bytes = text;
    EXPECT_THAT([&] { parse_waveform(bytes, "q.csv"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(message)));
  }
}

TEST(Waveform, RepeatsAndClosesItsPeriod) {
  const Waveform table{{1, 2, 4}, {10, 30, 20}};
  EXPECT_DOUBLE_EQ(table.at(1.5, 4), 20);
  EXPECT_DOUBLE_EQ(table.at(4.5, 4), 15);
  EXPECT_DOUBLE_EQ(table.at(11, 4), 25);
  EXPECT_DOUBLE_EQ(table.at(0, 4), 20);
}

}  // namespace
}  // namespace osier
