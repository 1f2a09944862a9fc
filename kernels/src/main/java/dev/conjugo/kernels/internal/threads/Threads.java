package dev.conjugo.kernels.internal.threads;

/** How the library makes and ends its threads. */
public final class Threads {
  private Threads() {}

  /** An unstarted daemon that inherits no thread-local value. */
  public static Thread daemon(String name, Runnable work) {
    var thread = new Thread(null, work, name, 0, false);
    thread.setDaemon(true);
    return thread;
  }

  /** Waits for a thread to end, leaving the caller's interrupt flag as it is. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
