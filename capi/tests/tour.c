/* Uses every function of the header. scripts/c-api builds it and runs it under valgrind. */
#include "lazyvm.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#define CHECK(condition) \
  if (!(condition)) (fprintf(stderr, "line %d: not %s\n", __LINE__, #condition), exit(1))
#define OK(call) expect(__LINE__, call, -1, "")
#define FAILS(call, kind, text) expect(__LINE__, call, LAZYVM_ERROR_##kind, text)
#define VALUES(...) (lazyvm_value *[]){__VA_ARGS__}, sizeof (lazyvm_value *[]){__VA_ARGS__} / sizeof(void *)

static const char SCRIPT[] =
    "import Control.Exception\n"
    "import qualified Data.ByteString as B\n"
    "import System.Environment\n"
    "import System.Exit\n"
    "data Shape = Dot | Circle Double | Box { width :: !Int, label :: String } | Tag { tag :: Char } deriving Show\n"
    "foreign import host twice :: (Int -> Int) -> Int -> IO Int\n"
    "fib :: Int -> Int\n"
    "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\n"
    "viaHost :: Int -> IO Int\n"
    "viaHost n = twice fib n\n"
    "caught n = viaHost n `catch` \\e -> return (length (show (e :: IOException)))\n"
    "squares = [n * n | n <- [1 ..]] :: [Int]\n"
    "slow = fib 21\n"
    "forever' = length (repeat ())\n"
    "describe :: [Shape] -> (Bool, Maybe Char, Integer, B.ByteString) -> String\n"
    "describe shapes rest = show (shapes, rest)\n"
    "sample = (Box WIDTH \"b\", 2 ^ 70 :: Integer, 0.5 :: Double, True, 'x', B.pack [0, 255])\n"
    "total :: (Int -> Int) -> [Int] -> Int\n"
    "total f xs = sum (map f (take 4 xs))\n"
    "echo = do { line <- getLine; [a] <- getArgs; v <- getEnv \"V\"; putStr (line ++ a ++ v) }\n"
    "leave = exitWith (ExitFailure 3) :: IO ()\n"
    "broken = error \"oops\" :: Int\n";

static void expect(int line, lazyvm_error *error, int kind, const char *text) {
  if (error ? (int)lazyvm_error_get_kind(error) != kind || !strstr(lazyvm_error_message(error), text) : kind >= 0) {
    fprintf(stderr, "line %d: %s\n", line, lazyvm_error_message(error));
    exit(1);
  }
  lazyvm_error_free(error);
}

static void holds(lazyvm_buffer buffer, const char *text) {
  if (!strstr(buffer.data, text)) fprintf(stderr, "%s lacks %s\n", buffer.data, text), exit(1);
  lazyvm_buffer_free(buffer);
}

static int64_t take_int(lazyvm_instance *guest, lazyvm_value *handle) {
  int64_t n;
  OK(lazyvm_get_int(guest, handle, &n));
  lazyvm_value_free(handle);
  return n;
}

/* Calls an export, frees the arguments, and yields the result. */
static lazyvm_value *call(lazyvm_instance *guest, const char *name, lazyvm_value **arguments, size_t count) {
  lazyvm_value *result;
  OK(lazyvm_call(guest, name, arguments, count, &result));
  for (size_t i = 0; i < count; i++) lazyvm_value_free(arguments[i]);
  return result;
}

#define CALL(guest, name, ...) call(guest, name, VALUES(__VA_ARGS__))

static int released;

static void release(void *data) { released++, (void)data; }

static lazyvm_error *twice(void *data, lazyvm_instance *guest, const lazyvm_value *const *arguments, lazyvm_value **result) {
  int64_t n;
  lazyvm_error *error = lazyvm_get_int(guest, arguments[1], &n);
  if (error || n < 0) return error ? error : lazyvm_error_new(data);
  lazyvm_value *start = lazyvm_value_clone(arguments[1]), *once = NULL;
  error = lazyvm_apply(guest, arguments[0], &start, 1, &once);
  if (!error) error = lazyvm_apply(guest, arguments[0], &once, 1, result);
  lazyvm_value_free(start), lazyvm_value_free(once);
  return error;
}

static lazyvm_error *scale(void *factor, lazyvm_instance *guest, const lazyvm_value *const *arguments, lazyvm_value **result) {
  int64_t n;
  lazyvm_error *error = lazyvm_get_int(guest, arguments[0], &n);
  if (!error) *result = lazyvm_int(n * *(int *)factor);
  return error;
}

static lazyvm_value *count_up(void *last) { return lazyvm_int(++*(int *)last); }

static ptrdiff_t give_line(void *data, void *buffer, size_t length) {
  CHECK(length >= 3);
  return memcpy(buffer, data, 3), 3;
}

static ptrdiff_t gather(void *text, const void *bytes, size_t length) {
  return strncat(text, bytes, length), (ptrdiff_t)length;
}

static void *interrupt(void *interrupter) { return lazyvm_interrupt(interrupter), NULL; }

static lazyvm_config *configured(const lazyvm_module *module) {
  lazyvm_config *config = lazyvm_config_new(module);
  lazyvm_config_function(config, "twice", 2, twice, "negative", release);
  return config;
}

static void values(lazyvm_instance *guest) {
  lazyvm_buffer text;
  lazyvm_value *shapes = lazyvm_list(VALUES(
      lazyvm_constructor("Dot", NULL, 0), lazyvm_constructor("Circle", VALUES(lazyvm_double(1.5))),
      lazyvm_tagged(2, VALUES(lazyvm_int(4), lazyvm_string("a", 1))), lazyvm_constructor("Tag", VALUES(lazyvm_char('t')))));
  lazyvm_value *rest = lazyvm_tuple(VALUES(
      lazyvm_bool(true), lazyvm_constructor("Just", VALUES(lazyvm_char('c'))),
      lazyvm_integer("-99999999999999999999"), lazyvm_bytes("z", 1)));
  lazyvm_value *shown = CALL(guest, "describe", shapes, rest);
  OK(lazyvm_get_string(guest, shown, &text));
  holds(text, "([Dot,Circle 1.5,Box {width = 4, label = \"a\"},Tag {tag = 't'}],(True,Just 'c',-99999999999999999999,\"z\"))");
  lazyvm_value_free(shown);
  CHECK(!lazyvm_integer("x") && !lazyvm_list(VALUES(lazyvm_int(1), lazyvm_string("\xff", 1))));

  lazyvm_value *sample, *parts[6], *field;
  lazyvm_view view;
  double x;
  bool truth;
  uint32_t code;
  OK(lazyvm_export(guest, "sample", &sample));
  OK(lazyvm_get_view(guest, sample, &view));
  CHECK(view.kind == LAZYVM_KIND_CONSTRUCTOR && view.tag == 0 && view.parts == 6);
  FAILS(lazyvm_get_parts(guest, sample, 1, 6, parts), TYPE, "only 6");
  OK(lazyvm_get_parts(guest, sample, 0, 6, parts));
  OK(lazyvm_type_of(guest, parts[0], &text)), holds(text, "Shape");
  OK(lazyvm_get_constructor_name(guest, parts[0], &text)), holds(text, "Box");
  OK(lazyvm_get_field(guest, parts[0], "width", &field));
  OK(lazyvm_get_integer(guest, parts[1], &text)), holds(text, "1180591620717411303424");
  OK(lazyvm_get_double(guest, parts[2], &x));
  OK(lazyvm_get_bool(guest, parts[3], &truth));
  OK(lazyvm_get_char(guest, parts[4], &code));
  OK(lazyvm_get_bytes(guest, parts[5], &text));
  CHECK(take_int(guest, field) == 7 && x == 0.5 && truth && code == 'x' && text.length == 2 && text.data[1] == '\xff');
  lazyvm_buffer_free(text), lazyvm_value_free(sample);
  for (int i = 0; i < 6; i++) lazyvm_value_free(parts[i]);
}

static void laziness(lazyvm_instance *guest) {
  lazyvm_value *squares, *element;
  OK(lazyvm_export(guest, "squares", &squares));
  for (int n = 1; n <= 3000; n++) {
    OK(lazyvm_list_next(guest, squares, &element));
    CHECK(take_int(guest, element) == n * n);
  }
  lazyvm_value_free(squares);
  int factor = 10, last = 0, before = released;
  lazyvm_value *sum = CALL(guest, "total", lazyvm_function(1, scale, &factor, release), lazyvm_lazy_list(count_up, &last, release));
  CHECK(take_int(guest, sum) == 100 && last == 4);
  OK(lazyvm_instance_shrink(guest));
  CHECK(released == before + 2);
}

static void errors(lazyvm_instance *guest, lazyvm_instance *other) {
  lazyvm_value *text = lazyvm_string("x", 1), *negative = lazyvm_int(-1), *broken;
  FAILS(lazyvm_call(guest, "fob", NULL, 0, NULL), MISSING_EXPORT, "did you mean `fib`");
  FAILS(lazyvm_call(guest, "fib", &text, 1, NULL), TYPE, "expected Int");
  FAILS(lazyvm_call(guest, "viaHost", &negative, 1, NULL), HOST, "negative");
  FAILS(lazyvm_call(NULL, "fib", NULL, 0, NULL), USAGE, "null");
  CHECK(take_int(guest, CALL(guest, "caught", negative)) == sizeof "user error (negative)" - 1);
  OK(lazyvm_export(guest, "broken", &broken));
  FAILS(lazyvm_force(other, broken), WRONG_INSTANCE, "another instance");
  lazyvm_error *error = lazyvm_force(guest, broken);
  lazyvm_value *raised = lazyvm_error_exception(error);
  CHECK(raised);
  FAILS(error, EXCEPTION, "oops");
  error = lazyvm_call(guest, "leave", NULL, 0, NULL);
  CHECK(lazyvm_error_exit_status(error) == 3);
  FAILS(error, EXIT, "3");
  FAILS(lazyvm_call(other, "echo", NULL, 0, NULL), EXCEPTION, "permission denied");
  lazyvm_value_free(text), lazyvm_value_free(broken), lazyvm_value_free(raised);
}

static void limits(lazyvm_instance *guest) {
  lazyvm_value *slow, *endless;
  bool is_evaluated;
  OK(lazyvm_export(guest, "slow", &slow));
  FAILS(lazyvm_force(guest, slow), OUT_OF_FUEL, "fuel");
  OK(lazyvm_is_evaluated(guest, slow, &is_evaluated));
  OK(lazyvm_instance_set_fuel(guest, UINT64_MAX));
  CHECK(!is_evaluated && take_int(guest, slow) == 10946);

  pthread_t thread;
  lazyvm_interrupter *interrupter = lazyvm_interrupter_new(guest);
  OK(lazyvm_export(guest, "forever'", &endless));
  CHECK(!pthread_create(&thread, NULL, interrupt, interrupter));
  FAILS(lazyvm_force(guest, endless), INTERRUPTED, "interrupted");
  CHECK(!pthread_join(thread, NULL));
  OK(lazyvm_instance_set_timeout(guest, 20000));
  FAILS(lazyvm_force(guest, endless), TIMEOUT, "timed out");
  lazyvm_interrupter_free(interrupter), lazyvm_value_free(endless);
}

static void files(const lazyvm_engine *engine, const char *program) {
  lazyvm_module *module;
  lazyvm_instance *guest;
  int status;
  FAILS(lazyvm_load(engine, "absent.fleet", &module), COMPILE, "cannot read");
  FAILS(lazyvm_compile_fleet(engine, "bad.fleet", "fn f(", &module), COMPILE, "bad.fleet:1:");
  OK(lazyvm_load_program(engine, program, &module));
  lazyvm_config *config = lazyvm_config_new(module);
  lazyvm_config_inherit_streams(config), lazyvm_config_allow_clock(config);
  lazyvm_config_allow_folder(config, "."), lazyvm_config_allow_all(config);
  lazyvm_config_timeout(config, 600000000);
  lazyvm_config_free(config);
  OK(lazyvm_instance_new(lazyvm_config_new(module), &guest));
  OK(lazyvm_run(guest, &status));
  CHECK(status == 42);
  lazyvm_module_free(module);
}

/* The guest rounds to nearest, whatever the host does. */
static void rounding(lazyvm_engine *engine) {
#ifdef __x86_64__
  lazyvm_module *module;
  lazyvm_instance *guest;
  double third;
  OK(lazyvm_compile_haskell(engine, "Third.hs", "inverse :: Double -> Double\ninverse x = 1 / x", &module));
  OK(lazyvm_instance_new(lazyvm_config_new(module), &guest));
  _MM_SET_ROUNDING_MODE(_MM_ROUND_UP);
  lazyvm_value *result = CALL(guest, "inverse", lazyvm_double(3));
  OK(lazyvm_get_double(guest, result, &third));
  CHECK(third == 0x1.5555555555555p-2 && _MM_GET_ROUNDING_MODE() == _MM_ROUND_UP);
  _MM_SET_ROUNDING_MODE(_MM_ROUND_NEAREST);
  lazyvm_value_free(result), lazyvm_instance_free(guest), lazyvm_module_free(module);
#else
  (void)engine;
#endif
}

/* Its arguments are a Fleet program that exits with 42, and a folder for the cache. */
int main(int count, char **args) {
  CHECK(count == 3);
  lazyvm_engine *engine = lazyvm_engine_new();
  lazyvm_module *source, *module;
  lazyvm_buffer buffer;
  OK(lazyvm_engine_optimise(engine, LAZYVM_OPTIMISE_WHEN_HOT));
  OK(lazyvm_engine_tier(engine, LAZYVM_TIER_AUTO));
  OK(lazyvm_engine_extension(engine, "CPP"));
  FAILS(lazyvm_engine_extension(engine, "Nonsense"), USAGE, "Nonsense");
  OK(lazyvm_engine_define(engine, "WIDTH=7"));
  OK(lazyvm_engine_include(engine, args[2]));
  OK(lazyvm_engine_cache(engine, args[2]));
  OK(lazyvm_compile_haskell(engine, "Script.hs", SCRIPT, &source));
  OK(lazyvm_module_bytecode(source, &buffer));
  OK(lazyvm_compile_bytecode(engine, buffer.data, buffer.length, &module));
  lazyvm_buffer_free(buffer), lazyvm_module_free(source);
  OK(lazyvm_module_exports(module, &buffer)), holds(buffer, "\nfib :: Int -> Int\n");
  OK(lazyvm_module_imports(module, &buffer)), holds(buffer, "twice :: (Int -> Int) -> Int -> IO Int\n");

  lazyvm_instance *guest, *fenced;
  char output[16] = "";
  FAILS(lazyvm_instance_new(lazyvm_config_new(module), &guest), MISSING_HOST_FUNCTION, "Script.hs:6:1");
  lazyvm_config *config = configured(module);
  lazyvm_config_stdin(config, give_line, "ab\n", NULL);
  lazyvm_config_stdout(config, gather, output, NULL), lazyvm_config_stderr(config, gather, output, NULL);
  lazyvm_config_args(config, (const char *[]){"tour", "c"}, 2), lazyvm_config_env(config, "V", "d");
  OK(lazyvm_instance_new(config, &guest));
  config = configured(module);
  lazyvm_config_fuel(config, 10000), lazyvm_config_max_heap(config, 64 << 20);
  lazyvm_config_max_stack(config, 1 << 20), lazyvm_config_max_host_stack(config, 1 << 20);
  OK(lazyvm_instance_new(config, &fenced));
  lazyvm_module_free(module);

  CHECK(take_int(guest, CALL(guest, "viaHost", lazyvm_int(8))) == 10946);
  OK(lazyvm_call(guest, "echo", NULL, 0, NULL));
  CHECK(!strcmp(output, "abcd"));
  values(guest), laziness(guest), errors(guest, fenced), limits(fenced), files(engine, args[1]), rounding(engine);
  lazyvm_instance_free(guest), lazyvm_instance_free(fenced), lazyvm_engine_free(engine);
  CHECK(released == 4);
  puts("the C tour is complete");
}
