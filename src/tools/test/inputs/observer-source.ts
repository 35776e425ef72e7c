// The C of the observer, which runs a program and logs each path that it or its descendants name in a system call.
// A seccomp filter holds each such call until the observer has seen it. Unlike a preloaded library, that also sees
// the loader, the C library's own reads and static programs; unlike ptrace, it leaves debuggers and sanitizers working.

/** In the place of a folder's descriptor, it marks the path as the name of a variable. */
const VARIABLE = -0x6e696d71;

/** The environment is plain memory, so only code inside the program can tell which names it asks for. */
export const VARIABLES_SOURCE = String.raw`
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static void report(const char *name) {
  int saved = errno;
  while (syscall(SYS_faccessat, ${VARIABLE}, name, F_OK) < 0 && errno == EINTR) {}
  errno = saved;
}

char *getenv(const char *name) {
  size_t length = strlen(name);
  report(name);
  for (char **entry = environ; length && entry && *entry; entry++)
    if (!strncmp(*entry, name, length) && (*entry)[length] == '=') return *entry + length + 1;
  return NULL;
}

/* The report shows that this library was loaded. */
__attribute__((constructor)) static void start(void) {
  report("LD_PRELOAD");
  unsetenv("LD_PRELOAD");
}
`;

/** Its arguments: the log's path, a library to preload or "", and the command. log.ts reads what it writes. */
export const OBSERVER_SOURCE = String.raw`
#define _GNU_SOURCE
#include <dirent.h>
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <sched.h>
#include <search.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>

#if defined __x86_64__
#define ARCH AUDIT_ARCH_X86_64
#elif defined __aarch64__
#define ARCH AUDIT_ARCH_AARCH64
#endif

/* From here on, calls have one number on all processors. One that the table lacks may do anything. */
#define FIRST_RECENT_CALL 424
#define MOST_RECORDS 100000

enum use { READ, OPEN, REPLACE, REMOVE, LIST, MOVE, RUN, OPAQUE, NOTHING };

/* The indexes of the arguments that hold a folder's descriptor and a path, or -1. A call may have two rows. */
static const struct call { int number; enum use use; int folder, path; } calls[] = {
#define PATH(name, use) {SYS_##name, use, -1, 0}
#define AT(name, use) {SYS_##name, use, 0, 1}
#define BARE(name, use) {SYS_##name, use, -1, -1}
#ifdef __x86_64__
  PATH(open, OPEN), PATH(creat, REPLACE), PATH(stat, READ), PATH(lstat, READ), PATH(access, READ),
  PATH(readlink, READ), PATH(mkdir, READ), PATH(rmdir, LIST), PATH(unlink, REPLACE), PATH(chmod, READ),
  PATH(chown, READ), PATH(lchown, READ), PATH(utime, READ), PATH(utimes, READ), AT(futimesat, READ),
  PATH(mknod, READ), PATH(rename, MOVE), {SYS_rename, REPLACE, -1, 1}, PATH(link, READ), {SYS_link, READ, -1, 1},
  {SYS_getdents, LIST, 0, -1}, BARE(symlink, OPAQUE),
#endif
  AT(openat, OPEN), AT(newfstatat, READ), AT(statx, READ), AT(faccessat, READ), AT(readlinkat, READ),
  AT(mkdirat, READ), AT(unlinkat, REMOVE), AT(fchmodat, READ), AT(fchownat, READ), AT(utimensat, READ),
  AT(mknodat, READ), AT(name_to_handle_at, READ), PATH(chdir, READ), PATH(truncate, READ), PATH(statfs, READ),
  PATH(getxattr, READ), PATH(lgetxattr, READ), PATH(listxattr, READ), PATH(llistxattr, READ),
  PATH(setxattr, READ), PATH(lsetxattr, READ), PATH(removexattr, READ), PATH(lremovexattr, READ),
  AT(renameat, MOVE), {SYS_renameat, REPLACE, 2, 3}, AT(renameat2, MOVE), {SYS_renameat2, MOVE, 2, 3},
  AT(linkat, READ), {SYS_linkat, READ, 2, 3}, {SYS_getdents64, LIST, 0, -1}, PATH(execve, RUN), AT(execveat, RUN),
  /* These reach other processes or machines, or change what a path means. */
  BARE(socket, OPAQUE), BARE(shmget, OPAQUE), BARE(shmat, OPAQUE), BARE(msgget, OPAQUE), BARE(semget, OPAQUE),
  BARE(mq_open, OPAQUE), BARE(inotify_add_watch, OPAQUE), BARE(fanotify_init, OPAQUE), BARE(keyctl, OPAQUE),
  BARE(request_key, OPAQUE), BARE(bpf, OPAQUE), BARE(open_by_handle_at, OPAQUE), BARE(symlinkat, OPAQUE),
  BARE(chroot, OPAQUE), BARE(pivot_root, OPAQUE), BARE(mount, OPAQUE), BARE(setns, OPAQUE), BARE(seccomp, OPAQUE),
  /* A process ends with one of these, which shows whether the call before it was lost. */
  BARE(exit_group, NOTHING), BARE(tgkill, NOTHING),
  /* openat2, faccessat2, fchmodat2; pidfd_open, clone3, close_range, epoll_pwait2 */
  {437, READ, 0, 1}, {439, READ, 0, 1}, {452, READ, 0, 1},
  {434, NOTHING, -1, -1}, {435, NOTHING, -1, -1}, {436, NOTHING, -1, -1}, {441, NOTHING, -1, -1},
};
enum { CALLS = sizeof calls / sizeof *calls };

static FILE *out;
static int is_opaque, is_disturbed, program, announced_exit;

static int is_new(const char *kind, const char *path) {
  static void *seen;
  static int count;
  char *key;
  if (count == MOST_RECORDS || asprintf(&key, "%s %s", kind, path) < 0) return is_opaque = 1, 0;
  char **found = tsearch(key, &seen, (int (*)(const void *, const void *))strcmp);
  if (found && *found == key) return count++, 1;
  is_opaque |= !found;
  free(key);
  return 0;
}

static long long nanoseconds(struct timespec time) { return time.tv_sec * 1000000000LL + time.tv_nsec; }

static int log_status(int (*ask)(const char *, struct stat *), const char *path) {
  struct stat s;
  if (ask(path, &s)) return fprintf(out, "%d%c", -errno, 0), 0;
  fprintf(out, "%u %lu %lu %ld %lld %lld%c", s.st_mode, s.st_dev, s.st_ino, s.st_size, nanoseconds(s.st_mtim),
          nanoseconds(s.st_ctim), 0);
  return 1;
}

static void log_word(const char *kind, const char *word) { fprintf(out, "%s%c%s%c%c%c%c%c", kind, 0, word, 0, 0, 0, 0, 0); }

/* The call is still waiting, so this is the state that it finds. */
static void log_path(const char *kind, const char *path) {
  if (!is_new(kind, path)) return;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  fprintf(out, "%s%c%s%c%lld%c", kind, 0, path, 0, nanoseconds(now), 0);
  log_status(lstat, path);
  int exists = log_status(stat, path);
  DIR *folder = strcmp(kind, "list") ? NULL : opendir(path);
  for (struct dirent *entry; folder && (entry = readdir(folder));)
    fprintf(out, "%c%s/", entry->d_type == DT_DIR ? 'd' : entry->d_type == DT_LNK ? 'l' : 'f', entry->d_name);
  if (folder) closedir(folder);
  fputc(0, out);
  /* Whether a file can be made depends on its folder. */
  const char *slash = strrchr(path, '/');
  if (!exists && slash > path) log_path("read", strndupa(path, slash - path));
}

static int resolve(int pid, int folder, const char *name, char path[2 * PATH_MAX]) {
  char link[64];
  if (*name == '/') return strcpy(path, name), 1;
  sprintf(link, folder == AT_FDCWD ? "/proc/%d/cwd" : "/proc/%d/fd/%d", pid, folder);
  ssize_t length = readlink(link, path, PATH_MAX - 1);
  if (length <= 0 || *path != '/') return is_opaque = 1, 0;
  sprintf(path + length, *name ? "/%s" : "%s", name);
  return 1;
}

/* The kernel opens a script's interpreter and a program's loader without a system call. */
static void log_interpreter(int pid, const char *executable) {
  struct stat s;
  if (stat(executable, &s) || !S_ISREG(s.st_mode)) return;
  /* Under the filter, it would not get its privileges. */
  if (s.st_mode & (S_ISUID | S_ISGID) || getxattr(executable, "security.capability", NULL, 0) > 0)
    is_opaque = is_disturbed = 1;
  char text[PATH_MAX] = "", path[2 * PATH_MAX], *name = NULL;
  int file = open(executable, O_RDONLY | O_CLOEXEC);
  if (read(file, text, 256) < 0) is_opaque = 1;
  if (!strncmp(text, "#!", 2)) name = strtok(text + 2, " \t\n");
  else if (!strncmp(text, ELFMAG, SELFMAG)) {
    Elf64_Ehdr head;
    Elf64_Phdr part;
    memcpy(&head, text, sizeof head);
    for (int i = 0; i < head.e_phnum && pread(file, &part, sizeof part, head.e_phoff + i * sizeof part) > 0; i++)
      if (part.p_type == PT_INTERP && pread(file, text, PATH_MAX - 1, part.p_offset) > 0) name = text;
  }
  close(file);
  if (!name || !resolve(pid, AT_FDCWD, name, path) || !is_new("interpreter", path)) return;
  log_path("read", path);
  log_interpreter(pid, path);
}

static void log_call(const struct seccomp_notif *request, const struct call *call) {
  static int programs;
  const __u64 *args = request->data.args;
  enum use use = call->use;
  if (use == OPAQUE) is_opaque = 1;
  if (use == OPAQUE || use == NOTHING || (call->path >= 0 && !args[call->path])) return;
  char name[PATH_MAX] = "", path[2 * PATH_MAX];
  if (call->path >= 0) {
    struct iovec here = {name, PATH_MAX}, there = {(void *)args[call->path], PATH_MAX};
    ssize_t length = process_vm_readv(request->pid, &here, 1, &there, 1, 0);
    if (length <= 0 || !memchr(name, 0, length)) return (void)(is_opaque = 1);
  }
  int folder = call->folder < 0 ? AT_FDCWD : (int)args[call->folder];
  if (folder == ${VARIABLE}) return is_new("variable", name) ? log_word("variable", name) : (void)0;
  /* An empty path means the descriptor's file, which was logged when it was opened. */
  if ((call->path >= 0 && !*name && use != RUN) || !resolve(request->pid, folder, name, path)) return;
  if (use == OPEN && args[call->path + 1] & O_ACCMODE && is_new("writes", path)) log_word("writes", path);
  if (use == OPEN) use = args[call->path + 1] & O_TRUNC ? REPLACE : READ;
  if (use == REMOVE) use = args[2] & AT_REMOVEDIR ? LIST : REPLACE;
  log_path(use == REPLACE ? "replace" : use == LIST ? "list" : use == MOVE ? "move" : "read", path);
  if (use == RUN) log_interpreter(request->pid, path);
  if (use == RUN && ++programs == 2) log_word("starts", "");
}

static void answer(int listener) {
  static __u64 last;
  struct seccomp_notif request = {0};
  if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request)) return;
  /* A signal can end a waiting call with EINTR. That leaves a gap in the numbers, or nobody to take the answer. */
  is_disturbed |= last && request.id != last + 1;
  last = request.id;
  announced_exit |= request.data.nr == SYS_exit_group && !syscall(SYS_tgkill, program, request.pid, 0);
  /* A process can have only one such filter with a listener. */
  is_disturbed |= request.data.nr == SYS_seccomp;
  int rows = 0;
  for (int i = 0; i < CALLS && !is_opaque; i++)
    if (request.data.arch == ARCH && calls[i].number == request.data.nr) rows++, log_call(&request, &calls[i]);
  is_opaque |= !rows;
  struct seccomp_notif_resp response = {.id = request.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
  is_disturbed |= ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response) != 0;
}

/* Gives the descriptor on which the held calls arrive, or -1. */
static int install_filter(void) {
  struct utsname system;
  if (uname(&system) || strverscmp(system.release, "5.8") < 0) return -1;
  struct sock_filter code[CALLS + 6] = {
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, arch)),
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ARCH, 0, CALLS + 3),
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
    BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, FIRST_RECENT_CALL, CALLS + 1, 0),
    [CALLS + 4] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF),
  };
  for (int i = 0; i < CALLS; i++)
    code[4 + i] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, calls[i].number, CALLS - i, 0);
  struct sock_fprog filter = {CALLS + 6, code};
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  /* Without WAIT_KILLABLE_RECV, a signal can end a call whose answer was accepted, and nothing shows it. */
  int holds = strverscmp(system.release, "5.19") < 0 ? 0 : 1 << 5;
  int flags = SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_SPEC_ALLOW | holds;
  return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);
}

/* Processes that outlive the program keep the filter, and their calls would fail without an answer. */
static void serve_survivors(int listener) {
  is_opaque = 1;
  if (fork()) return;
  setsid();
  for (int stream = 0; stream < 3; stream++) close(stream);
  struct pollfd waiting = {listener, POLLIN, 0};
  while (poll(&waiting, 1, -1) < 0 || !(waiting.revents & POLLHUP))
    if (waiting.revents & POLLIN) answer(listener);
  _exit(0);
}

static int end_as(int status) {
  if (WIFEXITED(status)) return WEXITSTATUS(status);
  prctl(PR_SET_DUMPABLE, 0);
  signal(WTERMSIG(status), SIG_DFL);
  return raise(WTERMSIG(status)), 1;
}

int main(int count, char **words) {
  int channel[2], listener = -1, status = 0;
  sigset_t children, before;
  if (count < 4 || !(out = fopen(words[1], "we")) || pipe2(channel, O_CLOEXEC)) return perror("nimq's observer"), 126;
  sigemptyset(&children);
  sigaddset(&children, SIGCHLD);
  sigprocmask(SIG_BLOCK, &children, &before);
  /* Only an ancestor may read a process's memory, so orphans must stay below this one. */
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  /* The two share their descriptors until the exec, which is how the listener gets here. */
  program = syscall(SYS_clone, CLONE_FILES | SIGCHLD, 0, 0, 0, 0);
  if (program < 0) return perror("nimq's observer"), 126;
  if (program == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigprocmask(SIG_SETMASK, &before, NULL);
    listener = install_filter();
    if (listener >= 0 && *words[2]) setenv("LD_PRELOAD", words[2], 1);
    if (write(channel[1], &listener, sizeof listener) > 0) execvp(words[3], words + 3);
    perror(words[3]);
    _exit(127);
  }
  is_opaque = read(channel[0], &listener, sizeof listener) <= 0 || listener < 0;
  struct pollfd waiting[] = {{listener, POLLIN, 0}, {signalfd(-1, &children, SFD_CLOEXEC), POLLIN, 0}};
  int ended = 0;
  while (program) {
    struct signalfd_siginfo news;
    if (poll(waiting, 2, -1) < 0) continue;
    if (waiting[0].revents & POLLIN) answer(listener);
    if (!waiting[1].revents || read(waiting[1].fd, &news, sizeof news) < 0) continue;
    for (int how; (ended = waitpid(-1, &how, WNOHANG)) > 0;)
      if (ended == program) status = how, program = 0;
  }
  if (ended == 0 && listener >= 0) serve_survivors(listener);
  /* If its exit_group was lost too, the C library has ended it by another call. */
  is_disturbed |= listener >= 0 && WIFEXITED(status) && !announced_exit;
  if (is_disturbed) log_word("disturbed", "");
  if (!is_opaque && !ferror(out)) log_word("complete", "");
  fclose(out);
  return end_as(status);
}
`;
