// A library to preload into a server. It lets a test hang the syncs of the files under
// $FAULTY_DISK_DATA, and records what a power cut could take from them.
//
// It talks with the test through files in $FAULTY_DISK_STATE:
//   hang        While it exists, a sync waits if its path in the data folder matches the glob in it.
//   ignore      While it exists, a sync does nothing.
//   INODE.file  A hard link to a file that was written. It keeps the number from being used again.
//   INODE.undo  A header, then a record and the overwritten bytes for each write.
//
// A write that goes another way, as through stdio or a mapping, counts as on disk at once.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

_Static_assert(sizeof(off_t) == sizeof(int64_t), "this needs a system of 64 bits");

// The records that are not synced lie between these offsets. The header is written last and in
// one step, so a kill at any moment leaves whole records.
struct header {
  int64_t start, end;
  // How many bytes of records there have ever been, which tells a sync what came after it began.
  int64_t total;
};

struct record {
  int64_t offset, length, size_before;
};

// Stands for the offset of a write that gives none.
enum { AT_POSITION = -1 };

static const char *data, *state;

// It is held from a write's record to its end, so a sync covers every record that it finds.
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

__attribute__((constructor)) static void configure(void) {
  state = getenv("FAULTY_DISK_STATE");
  data = state ? getenv("FAULTY_DISK_DATA") : NULL;
}

static void require(bool done, const char *what) {
  if (!done) {
    fprintf(stderr, "the faulty disk cannot %s: %s\n", what, strerror(errno));
    abort();
  }
}

static void name_descriptor(char name[PATH_MAX], int fd) {
  snprintf(name, PATH_MAX, "/proc/self/fd/%d", fd);
}

static void name_state(char name[PATH_MAX], const struct stat *file, const char *suffix) {
  snprintf(name, PATH_MAX, "%s/%ju.%s", state, (uintmax_t)file->st_ino, suffix);
}

// Returns the path of a file or folder within the data folder, or NULL if it is elsewhere.
static const char *data_path(int fd, struct stat *file, char path[PATH_MAX]) {
  if (!data || fstat(fd, file) != 0 || !(S_ISREG(file->st_mode) || S_ISDIR(file->st_mode))) {
    return NULL;
  }
  char descriptor[PATH_MAX];
  name_descriptor(descriptor, fd);
  ssize_t length = readlink(descriptor, path, PATH_MAX - 1);
  require(length >= 0, "name a file");
  path[length] = '\0';
  size_t prefix = strlen(data);
  bool within = strncmp(path, data, prefix) == 0 && (path[prefix] == '/' || path[prefix] == '\0');
  return within ? path + prefix : NULL;
}

static void put(int fd, const void *bytes, int64_t length, int64_t offset) {
  require(syscall(SYS_pwrite64, fd, bytes, length, offset) == length, "write a record");
}

static int open_undo(const struct stat *file, struct header *header) {
  char name[PATH_MAX];
  name_state(name, file, "undo");
  int undo = open(name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  require(undo >= 0, "open its records");
  if (pread(undo, header, sizeof *header, 0) != sizeof *header) {
    *header = (struct header){sizeof *header, sizeof *header, 0};
  }
  return undo;
}

static void record_write(int fd, int64_t offset, int64_t length) {
  struct stat file;
  require(fstat(fd, &file) == 0, "measure a file");
  char descriptor[PATH_MAX], link[PATH_MAX];
  name_descriptor(descriptor, fd);
  name_state(link, &file, "file");
  if (linkat(AT_FDCWD, descriptor, AT_FDCWD, link, AT_SYMLINK_FOLLOW) != 0 && errno != EEXIST) {
    require(errno == ENOENT, "link a file");
    return; // It has been deleted.
  }
  if (fcntl(fd, F_GETFL) & O_APPEND) {
    offset = file.st_size;
  } else if (offset == AT_POSITION) {
    offset = lseek(fd, 0, SEEK_CUR);
  }
  struct header header;
  int undo = open_undo(&file, &header);
  struct record record = {offset, length, file.st_size};
  put(undo, &record, sizeof record, header.end);
  int64_t added = sizeof record;
  int64_t overwritten = file.st_size - offset < length ? file.st_size - offset : length;
  if (overwritten > 0) {
    char *old = malloc(overwritten);
    int reader = open(link, O_RDONLY | O_CLOEXEC);
    require(old && pread(reader, old, overwritten, offset) == overwritten, "read a file");
    put(undo, old, overwritten, header.end + added);
    added += overwritten;
    close(reader);
    free(old);
  }
  header.end += added;
  header.total += added;
  put(undo, &header, sizeof header, 0);
  close(undo);
}

// Forgets the records up to a total, and returns the present total.
static int64_t forget(const struct stat *file, int64_t total) {
  pthread_mutex_lock(&lock);
  struct header header;
  int undo = open_undo(file, &header);
  int64_t start = header.end - (header.total - total);
  if (start > header.start) {
    header.start = start;
    if (header.start == header.end) {
      header.start = header.end = sizeof header;
    }
    put(undo, &header, sizeof header, 0);
  }
  close(undo);
  pthread_mutex_unlock(&lock);
  return header.total;
}

// Returns whether the test has made a file, and reads it.
static bool read_switch(const char *which, char text[PATH_MAX]) {
  char name[PATH_MAX];
  snprintf(name, sizeof name, "%s/%s", state, which);
  int fd = open(name, O_RDONLY | O_CLOEXEC);
  if (fd < 0) {
    return false;
  }
  ssize_t length = read(fd, text, PATH_MAX - 1);
  text[length < 0 ? 0 : length] = '\0';
  close(fd);
  return true;
}

static int sync_file(long call, int fd) {
  struct stat file;
  char buffer[PATH_MAX], text[PATH_MAX];
  const char *path = data_path(fd, &file, buffer);
  if (!path) {
    return syscall(call, fd);
  }
  int64_t covered = S_ISREG(file.st_mode) ? forget(&file, 0) : 0;
  while (read_switch("hang", text) && fnmatch(text, path, 0) == 0) {
    usleep(10000);
  }
  if (read_switch("ignore", text)) {
    return 0;
  }
  int result = syscall(call, fd);
  if (result == 0 && covered > 0) {
    forget(&file, covered);
  }
  return result;
}

static ssize_t write_through(int fd, const struct iovec *parts, int count, off_t offset) {
  return offset == AT_POSITION ? syscall(SYS_writev, fd, parts, count)
                               : syscall(SYS_pwritev, fd, parts, count, offset, 0);
}

static ssize_t write_file(int fd, const struct iovec *parts, int count, off_t offset) {
  struct stat file;
  char buffer[PATH_MAX];
  if (!data_path(fd, &file, buffer)) {
    return write_through(fd, parts, count, offset);
  }
  int64_t length = 0;
  for (int i = 0; i < count; i++) {
    length += parts[i].iov_len;
  }
  pthread_mutex_lock(&lock);
  if (length > 0) {
    record_write(fd, offset, length);
  }
  ssize_t written = write_through(fd, parts, count, offset);
  pthread_mutex_unlock(&lock);
  bool syncs = written > 0 && (fcntl(fd, F_GETFL) & O_DSYNC);
  return syncs && sync_file(SYS_fdatasync, fd) != 0 ? -1 : written;
}

int fsync(int fd) { return sync_file(SYS_fsync, fd); }

int fdatasync(int fd) { return sync_file(SYS_fdatasync, fd); }

ssize_t write(int fd, const void *bytes, size_t length) {
  return write_file(fd, &(struct iovec){(void *)bytes, length}, 1, AT_POSITION);
}

ssize_t writev(int fd, const struct iovec *parts, int count) {
  return write_file(fd, parts, count, AT_POSITION);
}

ssize_t pwrite(int fd, const void *bytes, size_t length, off_t offset) {
  return write_file(fd, &(struct iovec){(void *)bytes, length}, 1, offset);
}

ssize_t pwrite64(int fd, const void *bytes, size_t length, off64_t offset) {
  return pwrite(fd, bytes, length, offset);
}
