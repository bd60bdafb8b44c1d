#include "settings.h"

#include <cstdlib>
#include <map>

#include "status.h"

namespace settings {
namespace {

// Each can be set from Java, or as SLUICE_TEST_<NAME> in the environment. With a suffix, as in
// BYTES_1, one that describes a device or a failure applies to that device alone.
const std::map<std::string, long> DEFAULTS = {
    {"DEVICES", 1},
    {"VERSION", 12000},
    {"REVERSED", 0},
    {"CHECKS", FIRST_BLOCKS},
    {"BYTES", 256 << 20},
    {"HIDDEN_BYTES", 0},  // reported as free, but taken before they can be allocated
    {"MAJOR", 7},
    {"SMS", 1},
    {"BLAS", 1},
    {"HOLD", 0},  // while it is set, launches, transfers, loads of PTX and cuBLAS calls wait
    // Countdowns: with a value of k, the k-th such event from now fails.
    {"FAILING_CALL", 0},
    {"FAILING_ALLOCATION", 0},
    {"FAILING_BLAS_CALL", 0},
    {"FAULTING_LAUNCH", 0},
    {"KEEP_FAILING", 0},  // and so does every one after it
    {"FAULT_STATUS", LAUNCH_FAILED}};

std::map<std::string, long> values;

// Null if it is set neither from Java nor in the environment.
long* given(const std::string& name) {
  if (!values.count(name)) {
    const char* text = getenv(("SLUICE_TEST_" + name).c_str());
    if (!text) return nullptr;
    values[name] = atol(text);
  }
  return &values[name];
}

long& entry(const std::string& name) {
  long* value = given(name);
  return value ? *value : values[name] = DEFAULTS.at(name);
}

long& entry(const std::string& name, int device) {
  long* own = given(name + "_" + std::to_string(device));
  return own ? *own : entry(name);
}

}  // namespace

long get(const std::string& name) { return entry(name); }

long get(const std::string& name, int device) { return entry(name, device); }

void set(const std::string& name, long value) { values[name] = value; }

bool countDown(const std::string& name, int device) {
  long& left = entry(name, device);
  if (left <= 0 || --left > 0) return false;
  left = get("KEEP_FAILING", device) ? 1 : 0;
  return true;
}

void reset() { values = DEFAULTS; }

}  // namespace settings
