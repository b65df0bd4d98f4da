/* lazyvm for C. docs/embedding.md is the guide.
 *
 * Ownership
 *   Every pointer that a function yields, as its result or through a parameter, is yours. Free it
 *   with the `_free` function of its type, in any order; each accepts NULL. The exceptions say
 *   "borrowed". A function keeps nothing that you pass, except where it says that it "takes" it.
 * Errors
 *   A function that yields a lazyvm_error* yields NULL on success, and only then writes its results.
 *   NULL for an object or a string is LAZYVM_ERROR_USAGE. A function that makes a value yields NULL
 *   for bad input, and using that is then the error.
 * Threads
 *   An instance or a config is for one thread at a time, and may move. All else may be shared.
 *   A callback runs on the thread that called the instance, and must return: no longjmp, no throw.
 * Text is UTF-8. Names end with a zero byte.
 */
#ifndef LAZYVM_H
#define LAZYVM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lazyvm_engine lazyvm_engine;
typedef struct lazyvm_module lazyvm_module;
typedef struct lazyvm_config lazyvm_config;
typedef struct lazyvm_instance lazyvm_instance;
typedef struct lazyvm_interrupter lazyvm_interrupter;
typedef struct lazyvm_value lazyvm_value;
typedef struct lazyvm_error lazyvm_error;

/* Errors. An instance stays usable after each. Later versions may add kinds. */

typedef enum {
  LAZYVM_ERROR_OTHER = 0,
  LAZYVM_ERROR_USAGE = 1,
  LAZYVM_ERROR_COMPILE = 2,
  LAZYVM_ERROR_MISSING_EXPORT = 3,
  LAZYVM_ERROR_MISSING_HOST_FUNCTION = 4,
  LAZYVM_ERROR_TYPE = 5,
  LAZYVM_ERROR_WRONG_INSTANCE = 6,
  LAZYVM_ERROR_EXCEPTION = 7,
  LAZYVM_ERROR_HOST = 8,
  LAZYVM_ERROR_EXIT = 9,
  LAZYVM_ERROR_HEAP_LIMIT = 10,
  LAZYVM_ERROR_STACK_LIMIT = 11,
  LAZYVM_ERROR_TIMEOUT = 12,
  LAZYVM_ERROR_OUT_OF_FUEL = 13,
  LAZYVM_ERROR_INTERRUPTED = 14,
  LAZYVM_ERROR_DENIED = 15,
  LAZYVM_ERROR_FAULT = 16,
  LAZYVM_ERROR_OUTPUT = 17
} lazyvm_error_kind;

/* For a callback to return. The guest can catch it. */
lazyvm_error *lazyvm_error_new(const char *message);
lazyvm_error_kind lazyvm_error_get_kind(const lazyvm_error *error);
/* Borrowed from the error. */
const char *lazyvm_error_message(const lazyvm_error *error);
/* The status of LAZYVM_ERROR_EXIT, or else 0. */
int lazyvm_error_exit_status(const lazyvm_error *error);
/* What was raised, for LAZYVM_ERROR_EXCEPTION, or else NULL. */
lazyvm_value *lazyvm_error_exception(const lazyvm_error *error);
void lazyvm_error_free(lazyvm_error *error);

/* Bytes that lazyvm made. A zero byte follows them, which `length` does not count. */
typedef struct {
  char *data;
  size_t length;
} lazyvm_buffer;

void lazyvm_buffer_free(lazyvm_buffer buffer);

/* Compiling. The Haskell functions exist only with the `haskell` feature. */

typedef enum { LAZYVM_OPTIMISE_AHEAD, LAZYVM_OPTIMISE_WHEN_HOT, LAZYVM_OPTIMISE_NEVER } lazyvm_optimise;
typedef enum { LAZYVM_TIER_AUTO, LAZYVM_TIER_INTERPRETER, LAZYVM_TIER_BASELINE, LAZYVM_TIER_OPTIMISED } lazyvm_tier;

lazyvm_engine *lazyvm_engine_new(void);
lazyvm_error *lazyvm_engine_optimise(lazyvm_engine *engine, lazyvm_optimise when);
lazyvm_error *lazyvm_engine_tier(lazyvm_engine *engine, lazyvm_tier tier);
lazyvm_error *lazyvm_engine_include(lazyvm_engine *engine, const char *folder);
lazyvm_error *lazyvm_engine_extension(lazyvm_engine *engine, const char *name);
lazyvm_error *lazyvm_engine_define(lazyvm_engine *engine, const char *definition);
lazyvm_error *lazyvm_engine_cache(lazyvm_engine *engine, const char *folder);
void lazyvm_engine_free(lazyvm_engine *engine);

/* `name` is for messages. */
lazyvm_error *lazyvm_compile_haskell(const lazyvm_engine *engine, const char *name, const char *text, lazyvm_module **module);
lazyvm_error *lazyvm_compile_fleet(const lazyvm_engine *engine, const char *name, const char *text, lazyvm_module **module);
lazyvm_error *lazyvm_compile_bytecode(const lazyvm_engine *engine, const void *bytes, size_t length, lazyvm_module **module);
/* A .hs, .lhs, .fleet or .bc file: for its exports, or as a program for lazyvm_run. */
lazyvm_error *lazyvm_load(const lazyvm_engine *engine, const char *path, lazyvm_module **module);
lazyvm_error *lazyvm_load_program(const lazyvm_engine *engine, const char *path, lazyvm_module **module);

lazyvm_error *lazyvm_module_bytecode(const lazyvm_module *module, lazyvm_buffer *bytecode);
/* A line for each export, and for each import, as `NAME :: TYPE`. */
lazyvm_error *lazyvm_module_exports(const lazyvm_module *module, lazyvm_buffer *lines);
lazyvm_error *lazyvm_module_imports(const lazyvm_module *module, lazyvm_buffer *lines);
void lazyvm_module_free(lazyvm_module *module);

/* Callbacks. `data` is theirs, and `release`, unless it is NULL, is called on it exactly once: when
 * nothing can call the callback any more, or at once if it could not be set up. */

typedef void (*lazyvm_release)(void *data);
/* The instance and the arguments are borrowed, and the arguments are not evaluated. It takes the
 * result or the error that you give. A result that is left NULL is the unit value. */
typedef lazyvm_error *(*lazyvm_callback)(void *data, lazyvm_instance *instance, const lazyvm_value *const *arguments, lazyvm_value **result);
/* Yields the next item, which it takes, or NULL at the end. */
typedef lazyvm_value *(*lazyvm_next)(void *data);
/* Each yields a count of bytes, or a negative number on failure. Reading 0 is the end. */
typedef ptrdiff_t (*lazyvm_read)(void *data, void *buffer, size_t length);
typedef ptrdiff_t (*lazyvm_write)(void *data, const void *bytes, size_t length);

/* Setting up an instance. It starts with no access to anything. A mistake in any of these is
 * reported by lazyvm_instance_new. */

lazyvm_config *lazyvm_config_new(const lazyvm_module *module);
/* Supplies `foreign import host "name"`, or `extern fn name`. */
void lazyvm_config_function(lazyvm_config *config, const char *name, size_t arity, lazyvm_callback callback, void *data, lazyvm_release release);
void lazyvm_config_max_heap(lazyvm_config *config, size_t bytes);
void lazyvm_config_max_stack(lazyvm_config *config, size_t bytes);
void lazyvm_config_max_host_stack(lazyvm_config *config, size_t bytes);
/* These two are for each call. */
void lazyvm_config_fuel(lazyvm_config *config, uint64_t fuel);
void lazyvm_config_timeout(lazyvm_config *config, uint64_t microseconds);
void lazyvm_config_inherit_streams(lazyvm_config *config);
void lazyvm_config_stdin(lazyvm_config *config, lazyvm_read read, void *data, lazyvm_release release);
void lazyvm_config_stdout(lazyvm_config *config, lazyvm_write write, void *data, lazyvm_release release);
void lazyvm_config_stderr(lazyvm_config *config, lazyvm_write write, void *data, lazyvm_release release);
void lazyvm_config_allow_folder(lazyvm_config *config, const char *folder);
void lazyvm_config_allow_clock(lazyvm_config *config);
void lazyvm_config_allow_all(lazyvm_config *config);
void lazyvm_config_env(lazyvm_config *config, const char *name, const char *value);
/* The program's name comes first. */
void lazyvm_config_args(lazyvm_config *config, const char *const *args, size_t count);
void lazyvm_config_free(lazyvm_config *config);

/* Instances */

/* Takes the config, whether or not it succeeds. */
lazyvm_error *lazyvm_instance_new(lazyvm_config *config, lazyvm_instance **instance);
/* 0 is no limit. */
lazyvm_error *lazyvm_instance_set_timeout(lazyvm_instance *instance, uint64_t microseconds);
/* The instance must have been made with fuel. */
lazyvm_error *lazyvm_instance_set_fuel(lazyvm_instance *instance, uint64_t fuel);
/* Collects garbage, and gives spare memory back to the system. */
lazyvm_error *lazyvm_instance_shrink(lazyvm_instance *instance);
/* Never from inside one of its own callbacks. */
void lazyvm_instance_free(lazyvm_instance *instance);

/* Runs a whole program. Takes the instance, whether or not it succeeds. With a timeout, callbacks
 * run on a thread of lazyvm's, and one may still be running when this returns. */
lazyvm_error *lazyvm_run(lazyvm_instance *instance, int *status);

lazyvm_interrupter *lazyvm_interrupter_new(const lazyvm_instance *instance);
/* Ends the call that is going on, or else the next. Any thread or a signal handler may call it. */
void lazyvm_interrupt(const lazyvm_interrupter *interrupter);
void lazyvm_interrupter_free(lazyvm_interrupter *interrupter);

/* Making values. These belong to no instance, and take the type that the guest expects of them. */

lazyvm_value *lazyvm_int(int64_t n);
/* From decimal digits, with an optional `-`. */
lazyvm_value *lazyvm_integer(const char *digits);
lazyvm_value *lazyvm_double(double x);
lazyvm_value *lazyvm_bool(bool truth);
lazyvm_value *lazyvm_char(uint32_t code_point);
lazyvm_value *lazyvm_string(const char *text, size_t length);
lazyvm_value *lazyvm_bytes(const void *bytes, size_t length);
/* These four take their parts. A tuple can also be a record, with its fields in order. */
lazyvm_value *lazyvm_list(lazyvm_value *const *elements, size_t count);
lazyvm_value *lazyvm_tuple(lazyvm_value *const *parts, size_t count);
lazyvm_value *lazyvm_constructor(const char *name, lazyvm_value *const *fields, size_t count);
/* By its place in its type, from 0. Fleet's constructors have no names. */
lazyvm_value *lazyvm_tagged(uint32_t tag, lazyvm_value *const *fields, size_t count);
lazyvm_value *lazyvm_function(size_t arity, lazyvm_callback callback, void *data, lazyvm_release release);
/* A list whose items are asked for as the guest needs them. It can be passed once. */
lazyvm_value *lazyvm_lazy_list(lazyvm_next next, void *data, lazyvm_release release);
lazyvm_value *lazyvm_value_clone(const lazyvm_value *value);
void lazyvm_value_free(lazyvm_value *value);

/* Calling. A result is a handle: a value of that instance, which may not have been computed yet.
 * If a call yields an IO action, that is run. `result` may be NULL. */

lazyvm_error *lazyvm_export(lazyvm_instance *instance, const char *name, lazyvm_value **handle);
lazyvm_error *lazyvm_call(lazyvm_instance *instance, const char *name, lazyvm_value *const *arguments, size_t count, lazyvm_value **result);
lazyvm_error *lazyvm_apply(lazyvm_instance *instance, const lazyvm_value *function, lazyvm_value *const *arguments, size_t count, lazyvm_value **result);

/* Reading handles. Each evaluates as much as it needs, and no more. */

typedef enum {
  LAZYVM_KIND_OPAQUE,
  LAZYVM_KIND_INTEGER,
  LAZYVM_KIND_DOUBLE,
  LAZYVM_KIND_CHAR,
  LAZYVM_KIND_BYTES,
  LAZYVM_KIND_CONSTRUCTOR,
  LAZYVM_KIND_ARRAY,
  LAZYVM_KIND_FUNCTION
} lazyvm_kind;

typedef struct {
  lazyvm_kind kind;
  /* Of a constructor. */
  uint32_t tag;
  /* The fields of a constructor, or the elements of an array. */
  size_t parts;
} lazyvm_view;

lazyvm_error *lazyvm_force(lazyvm_instance *instance, const lazyvm_value *handle);
lazyvm_error *lazyvm_is_evaluated(lazyvm_instance *instance, const lazyvm_value *handle, bool *is_evaluated);
lazyvm_error *lazyvm_type_of(lazyvm_instance *instance, const lazyvm_value *handle, lazyvm_buffer *type);
lazyvm_error *lazyvm_get_view(lazyvm_instance *instance, const lazyvm_value *handle, lazyvm_view *view);
lazyvm_error *lazyvm_get_int(lazyvm_instance *instance, const lazyvm_value *handle, int64_t *n);
lazyvm_error *lazyvm_get_integer(lazyvm_instance *instance, const lazyvm_value *handle, lazyvm_buffer *digits);
lazyvm_error *lazyvm_get_double(lazyvm_instance *instance, const lazyvm_value *handle, double *x);
lazyvm_error *lazyvm_get_bool(lazyvm_instance *instance, const lazyvm_value *handle, bool *truth);
lazyvm_error *lazyvm_get_char(lazyvm_instance *instance, const lazyvm_value *handle, uint32_t *code_point);
lazyvm_error *lazyvm_get_string(lazyvm_instance *instance, const lazyvm_value *handle, lazyvm_buffer *text);
lazyvm_error *lazyvm_get_bytes(lazyvm_instance *instance, const lazyvm_value *handle, lazyvm_buffer *bytes);
lazyvm_error *lazyvm_get_constructor_name(lazyvm_instance *instance, const lazyvm_value *handle, lazyvm_buffer *name);
/* `count` parts from `first` on. */
lazyvm_error *lazyvm_get_parts(lazyvm_instance *instance, const lazyvm_value *handle, size_t first, size_t count, lazyvm_value **parts);
lazyvm_error *lazyvm_get_field(lazyvm_instance *instance, const lazyvm_value *record, const char *label, lazyvm_value **field);
/* Moves `list` on to its rest, and yields its first element, or NULL at its end. */
lazyvm_error *lazyvm_list_next(lazyvm_instance *instance, lazyvm_value *list, lazyvm_value **element);

#ifdef __cplusplus
}
#endif

#endif
