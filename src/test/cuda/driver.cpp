// A stand-in for libcuda.so.1, for tests only. It has the calls that Sluice makes, and no others:
// a new one ends the process with an "undefined symbol" that names it.
#include "driver.h"

#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "checker.h"
#include "counts.h"
#include "fibers.h"
#include "memory.h"
#include "settings.h"
#include "status.h"

namespace {

constexpr int MAX_DEVICES = 8;

// Under FIRST_BLOCKS, the accesses of each kernel that are checked: some hundredths of a second.
constexpr long FIRST_ACCESSES = 1 << 20;

struct Context {
  int retained;
  Status fault;  // after a kernel's fault, every call fails until the process ends
};

struct Function {
  int device;
  std::string name;
  const fibers::Kernel* kernel;
};

struct Module {
  int device;
  std::string ptx;
  std::map<std::string, Function> functions;
};

std::recursive_mutex lock;
Context contexts[MAX_DEVICES];
std::set<Module*> modules;
thread_local std::vector<Context*> stack;
bool started;

Status checkDevice(int device) {
  if (!started) return NOT_INITIALIZED;
  return device >= 0 && device < settings::get("DEVICES") ? SUCCESS : INVALID_DEVICE;
}

Status checkContext() {
  if (stack.empty() || !stack.back()->retained) return INVALID_CONTEXT;
  return stack.back()->fault;
}

int current() { return stack.back() - contexts; }

void count(const std::string& event, long amount = 1) { counts::add(current(), event, amount); }

// Whether this is the event that a countdown was set for.
bool due(const char* name) {
  if (!settings::countDown(name, current())) return false;
  count("injected failures");
  return true;
}

Status copy(const char* kind, void* to, const void* from, const void* onDevice, size_t bytes) {
  if (!memory::holds(current(), onDevice, bytes)) return INVALID_VALUE;
  memcpy(to, from, bytes);
  count(kind);
  count(std::string(kind) + " bytes", bytes);
  return SUCCESS;
}

// Returns what went wrong, or nothing.
std::string run(const Function& function, fibers::Dim grid, void** parameters) {
  const std::string checked = function.name + " checked accesses";
  const long allowed[] = {0, std::max(0L, FIRST_ACCESSES - counts::of(checked)), INT64_MAX};
  checker::accesses = doubleOperations = doubleConversions = 0;
  checker::limit = allowed[std::clamp<long>(settings::get("CHECKS"), NO_BLOCKS, ALL_BLOCKS)];
  const std::string fault =
      fibers::run({function.kernel, current(), grid, parameters, settings::get("REVERSED") != 0});
  count(checked, checker::accesses);
  if (doubleOperations) count(function.name + " double operations", doubleOperations);
  if (doubleConversions) count(function.name + " double conversions", doubleConversions);
  return fault;
}

}  // namespace

#define LOCKED std::lock_guard<std::recursive_mutex> held(lock)
#define REQUIRE(check) \
  LOCKED;              \
  if (Status status = check) return status
#define WORK_IN_CONTEXT    \
  REQUIRE(checkContext()); \
  count("calls");          \
  if (due("FAILING_CALL")) return UNKNOWN

EXPORTED Status cuDriverGetVersion(int* version) {
  REQUIRE(started ? SUCCESS : NOT_INITIALIZED);
  *version = settings::get("VERSION");
  return SUCCESS;
}

EXPORTED Status cuInit(unsigned flags) {
  REQUIRE(flags ? INVALID_VALUE : SUCCESS);
  counts::of("inits")++;
  started = settings::get("DEVICES") > 0;
  return started ? SUCCESS : NO_DEVICE;
}

EXPORTED Status cuDeviceGetCount(int* devices) {
  REQUIRE(checkDevice(0));
  *devices = std::min<long>(MAX_DEVICES, settings::get("DEVICES"));
  return SUCCESS;
}

EXPORTED Status cuDeviceGet(int* device, int ordinal) {
  REQUIRE(checkDevice(ordinal));
  *device = ordinal;
  return SUCCESS;
}

EXPORTED Status cuDeviceGetName(char* name, int length, int device) {
  REQUIRE(checkDevice(device));
  snprintf(name, length, "CPU stand-in for tests, not a GPU");
  return SUCCESS;
}

// Device 1 is GPU-10111213-1415-1617-1819-1a1b1c1d1e1f, and so on.
EXPORTED Status cuDeviceGetUuid(unsigned char* uuid, int device) {
  REQUIRE(checkDevice(device));
  for (int k = 0; k < 16; k++) uuid[k] = 16 * device + k;
  return SUCCESS;
}

EXPORTED Status cuDeviceTotalMem_v2(size_t* bytes, int device) {
  REQUIRE(checkDevice(device));
  *bytes = settings::get("BYTES", device);
  return SUCCESS;
}

EXPORTED Status cuDeviceGetAttribute(int* value, int attribute, int device) {
  REQUIRE(checkDevice(device));
  enum { MULTIPROCESSORS = 16, MEMORY_CLOCK = 36, BUS_WIDTH = 37, MAJOR = 75, MINOR = 76 };
  const std::map<int, long> known = {{MULTIPROCESSORS, settings::get("SMS", device)},
                                     {MEMORY_CLOCK, 0},
                                     {BUS_WIDTH, 0},
                                     {MAJOR, settings::get("MAJOR", device)},
                                     {MINOR, 0}};
  if (!known.count(attribute)) return INVALID_VALUE;
  *value = known.at(attribute);
  return SUCCESS;
}

EXPORTED Status cuDevicePrimaryCtxRetain(Context** context, int device) {
  REQUIRE(checkDevice(device));
  *context = &contexts[device];
  contexts[device].retained++;
  return SUCCESS;
}

EXPORTED Status cuDevicePrimaryCtxRelease_v2(int device) {
  REQUIRE(contexts[device].retained ? SUCCESS : INVALID_CONTEXT);
  if (--contexts[device].retained == 0) memory::releaseAll(device);
  return SUCCESS;
}

EXPORTED Status cuCtxPushCurrent_v2(Context* context) {
  REQUIRE(context && context->retained ? SUCCESS : INVALID_CONTEXT);
  stack.push_back(context);
  return SUCCESS;
}

EXPORTED Status cuCtxPopCurrent_v2(Context** context) {
  if (stack.empty()) return INVALID_CONTEXT;
  if (context) *context = stack.back();
  stack.pop_back();
  return SUCCESS;
}

EXPORTED Status cuCtxSynchronize() {
  WORK_IN_CONTEXT;
  return SUCCESS;
}

EXPORTED Status cuMemGetInfo_v2(size_t* free, size_t* total) {
  WORK_IN_CONTEXT;
  *total = settings::get("BYTES", current());
  *free = *total - memory::bytesInUse(current());
  return SUCCESS;
}

EXPORTED Status cuMemAlloc_v2(void** start, size_t bytes) {
  WORK_IN_CONTEXT;
  if (bytes == 0) return INVALID_VALUE;
  const size_t taken = memory::bytesInUse(current()) + settings::get("HIDDEN_BYTES", current());
  if (due("FAILING_ALLOCATION") || taken + bytes > (size_t)settings::get("BYTES", current())) {
    count("refused allocations");
    return OUT_OF_MEMORY;
  }
  count("allocations");
  count("allocated bytes", bytes);
  *start = memory::allocate(current(), bytes);
  return *start ? SUCCESS : OUT_OF_MEMORY;
}

// It frees even after a fault, so that tests can see that it was asked to.
EXPORTED Status cuMemFree_v2(void* start) {
  REQUIRE(stack.empty() ? INVALID_CONTEXT : SUCCESS);
  if (memory::release(current(), start)) return checkContext();
  count("bad frees");
  return INVALID_VALUE;
}

EXPORTED Status cuMemcpyHtoD_v2(void* to, const void* from, size_t bytes) {
  standInHold();
  WORK_IN_CONTEXT;
  return copy("uploads", to, from, to, bytes);
}

EXPORTED Status cuMemcpyDtoH_v2(void* to, const void* from, size_t bytes) {
  standInHold();
  WORK_IN_CONTEXT;
  return copy("downloads", to, from, from, bytes);
}

EXPORTED Status cuMemcpyDtoD_v2(void* to, const void* from, size_t bytes) {
  WORK_IN_CONTEXT;
  return memory::holds(current(), to, bytes) ? copy("copies", to, from, from, bytes) : INVALID_VALUE;
}

EXPORTED Status cuMemsetD8_v2(void* start, unsigned char value, size_t bytes) {
  WORK_IN_CONTEXT;
  if (!memory::holds(current(), start, bytes)) return INVALID_VALUE;
  memset(start, value, bytes);
  return SUCCESS;
}

EXPORTED Status cuModuleLoadData(Module** module, const char* ptx) {
  standInHold();
  WORK_IN_CONTEXT;
  if (!strstr(ptx, "\n.version 8.0") || !strstr(ptx, "\n.address_size 64")) return INVALID_PTX;
  *module = *modules.insert(new Module{current(), ptx, {}}).first;
  return SUCCESS;
}

EXPORTED Status cuModuleLoadDataEx(Module** module, const char* ptx, unsigned options, void*, void**) {
  return options ? INVALID_VALUE : cuModuleLoadData(module, ptx);
}

EXPORTED Status cuModuleUnload(Module* module) {
  REQUIRE(modules.erase(module) ? SUCCESS : INVALID_HANDLE);
  delete module;
  return SUCCESS;
}

EXPORTED Status cuModuleGetFunction(Function** function, Module* module, const char* name) {
  WORK_IN_CONTEXT;
  if (!modules.count(module) || module->device != current()) return INVALID_HANDLE;
  const bool inPtx = module->ptx.find(std::string(".entry ") + name + "(") != std::string::npos;
  if (!inPtx || !fibers::find(name)) return NOT_FOUND;
  *function = &(module->functions[name] = {current(), name, fibers::find(name)});
  return SUCCESS;
}

// As on a GPU, a kernel's fault is reported by the calls that follow.
EXPORTED Status cuLaunchKernel(Function* function, unsigned gridX, unsigned gridY, unsigned gridZ,
                               unsigned blockX, unsigned blockY, unsigned blockZ,
                               unsigned sharedBytes, void* stream, void** parameters, void** extra) {
  standInHold();
  WORK_IN_CONTEXT;
  if (function->device != current()) return INVALID_HANDLE;
  const bool gridFits = gridX >= 1 && gridX <= INT32_MAX && gridY >= 1 && gridY <= 65535;
  const bool emulated = gridZ == 1 && blockX == fibers::MAX_THREADS && blockY == 1 && blockZ == 1;
  if (!gridFits || !emulated || sharedBytes || stream || !parameters || extra) return INVALID_VALUE;
  count("launches");
  count(function->name);
  count(function->name + " blocks", (long)gridX * gridY);
  if (due("FAULTING_LAUNCH")) {
    stack.back()->fault = Status(settings::get("FAULT_STATUS", current()));
    return SUCCESS;
  }
  const std::string fault = run(*function, {gridX, gridY, 1}, parameters);
  if (!fault.empty()) {
    fprintf(stderr, "test driver: %s %s\n", function->name.c_str(), fault.c_str());
    stack.back()->fault = ILLEGAL_ADDRESS;
  }
  return SUCCESS;
}

EXPORTED int standInDevice() {
  LOCKED;
  return checkContext() ? -1 : current();
}

EXPORTED bool standInHolds(const void* start, size_t bytes) {
  LOCKED;
  return memory::holds(current(), start, bytes);
}

EXPORTED bool standInHasBlas() {
  LOCKED;
  return settings::get("BLAS", current());
}

EXPORTED bool standInFailsBlasCall() {
  LOCKED;
  return due("FAILING_BLAS_CALL");
}

EXPORTED void standInCount(const char* event, long amount) {
  LOCKED;
  count(event, amount);
}

EXPORTED void standInHold() {
  for (bool first = true;; first = false) {
    {
      LOCKED;
      if (!settings::get("HOLD")) return;
      counts::of("held") += first;
    }
    usleep(1000);
  }
}

// The natives of TestDriver.java. A name comes as a direct buffer, which needs no jni.h to read.
namespace {
const char* textOf(void*** jni, void* buffer) {
  constexpr int GET_DIRECT_BUFFER_ADDRESS = 230;  // its place in JNI's table of functions
  return reinterpret_cast<const char* (*)(void*, void*)>((*jni)[GET_DIRECT_BUFFER_ADDRESS])(jni, buffer);
}
}  // namespace

EXPORTED void Java_org_sluice_backend_cuda_TestDriver_reset(void*, void*) {
  LOCKED;
  settings::reset();
  counts::reset();
  for (Context& context : contexts) context.fault = SUCCESS;
}

EXPORTED void Java_org_sluice_backend_cuda_TestDriver_write(void*** jni, void*, void* name, long value) {
  LOCKED;
  settings::set(textOf(jni, name), value);
}

EXPORTED long Java_org_sluice_backend_cuda_TestDriver_read(void*** jni, void*, void* name) {
  LOCKED;
  counts::of("live allocations") = memory::allocations();
  counts::of("current contexts") = stack.size();
  return counts::of(textOf(jni, name));
}
