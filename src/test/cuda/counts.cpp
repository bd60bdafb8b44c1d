#include "counts.h"

#include <cstdio>
#include <cstdlib>
#include <map>

namespace counts {
namespace {

std::map<std::string, long> totals;

// A process of its own leaves its counts in the file that SLUICE_TEST_COUNTS names.
struct WriteAtExit {
  ~WriteAtExit() {
    const char* path = getenv("SLUICE_TEST_COUNTS");
    if (FILE* file = path ? fopen(path, "w") : nullptr) {
      for (const auto& [event, total] : totals) fprintf(file, "%s=%ld\n", event.c_str(), total);
      fclose(file);
    }
  }
} writeAtExit;

}  // namespace

long& of(const std::string& event) { return totals[event]; }

void add(int device, const std::string& event, long amount) {
  totals[event] += amount;
  totals[std::to_string(device) + "/" + event] += amount;
}

void reset() { totals.clear(); }

}  // namespace counts
