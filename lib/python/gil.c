// If a daemon thread asks for the GIL during shutdown, Python ends it with
// pthread_exit, which unwinds its stack. That aborts the process if it reaches
// a destructor, or any C++ frame of a module that has its own unwinder. So a
// cleanup handler blocks the thread for ever first. This file is C, because
// there the handler is reached by longjmp and not by unwinding.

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
