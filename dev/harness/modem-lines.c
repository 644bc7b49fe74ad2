/* Preloaded into a process, this gives its pseudo-terminals RTS, DTR and DCD, which they lack on Linux.
 * Each ioctl sends one byte to the socket MODEM_LINES_SOCKET and gets one back: see modem-lines.ts.
 */
#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

static int server;
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

__attribute__((constructor)) static void join_server(void) {
  struct sockaddr_un where = {AF_UNIX, ""};
  snprintf(where.sun_path, sizeof where.sun_path, "%s", getenv("MODEM_LINES_SOCKET"));
  server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (connect(server, (struct sockaddr *)&where, sizeof where) != 0) abort();
}

static int converse(char order, int *lines) {
  char answer = '!';
  pthread_mutex_lock(&one_at_a_time);
  if (send(server, &order, 1, MSG_NOSIGNAL) == 1) {
    while (read(server, &answer, 1) < 0 && errno == EINTR) continue;
  }
  pthread_mutex_unlock(&one_at_a_time);
  if (answer == '!') return errno = EIO, -1;
  if (lines) *lines = answer == '1' ? TIOCM_CAR : 0;
  return 0;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  int *lines = va_arg(rest, int *);
  va_end(rest);

  /* The kernel is asked first, so that a terminal that has hung up still gives its usual error. */
  int result = syscall(SYS_ioctl, fd, request, lines);
  if (result == 0 || errno != ENOTTY) return result;
  switch (request) {
    case TIOCMGET: return converse('?', lines);
    case TIOCMSET: return converse('0' + !!(*lines & TIOCM_RTS) + 2 * !!(*lines & TIOCM_DTR), NULL);
    case TIOCMBIS: return *lines & TIOCM_RTS ? converse('+', NULL) : 0;
    case TIOCMBIC: return *lines & TIOCM_RTS ? converse('-', NULL) : 0;
    default: return result;
  }
}
