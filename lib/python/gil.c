// Python ends a daemon thread that asks for the GIL during shutdown by
// unwinding it. That aborts the process in a destructor, and in any C++ frame
// of a module that has an unwinder of its own. This parks such a thread before
// it gets there: in C, a cleanup handler is reached by a jump.

#include <Python.h>
#include <pthread.h>
#include <unistd.h>

static void Park(void* unused) {
  (void)unused;
  for (;;) pause();
}

__attribute__((visibility("hidden"))) void AcquireGilOrPark(
    PyThreadState* state) {
  pthread_cleanup_push(Park, NULL);
  PyEval_RestoreThread(state);
  pthread_cleanup_pop(0);
}
