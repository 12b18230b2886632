#include "ui/terminal.h"

#include <curses.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

#include "ui/keyboard.h"
#include "util/mem.h"

enum {
    ESCAPE_DELAY_MS = 50,
    /* How long leaving waits for a stalled terminal. */
    LEAVE_WAIT_S = 1
};

static const int ending_signals[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};
static const int fatal_signals[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};

struct terminal {
    SCREEN *screen;
    int signals;
    sigset_t old_mask;
    struct termios old_modes;
    attr_t attributes[ROLES];
    short pairs[ROLES];
    /* What curses has been given. NULL before the first paint at this size. */
    struct spot *painted;
};

static bool can_move_cursor(const char *type, bool *is_known)
{
    int error = 0;
    *is_known = setupterm(type, STDOUT_FILENO, &error) == OK;
    const bool can = *is_known && tigetstr("cup") != NULL;
    del_curterm(cur_term);
    return can;
}

const char *terminal_find_type(FILE *messages)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
        fputs("batterytop: the console needs a terminal; use `ssh -t`, or `batterytop status`\n",
              messages);
        return NULL;
    }
    /* Terminals too new for this machine's terminfo all speak xterm's language. */
    const char *const types[] = {getenv("TERM"), "xterm-256color", "vt100"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        bool is_known = false;
        if (types[i] != NULL && types[i][0] != '\0' && can_move_cursor(types[i], &is_known)) {
            return types[i];
        }
        if (is_known) {
            break;
        }
    }
    fputs("batterytop: this terminal cannot show the console; "
          "set TERM=xterm, or use `batterytop status`\n",
          messages);
    return NULL;
}

static attr_t attributes_of(uint8_t bits)
{
    return ((bits & STYLE_BOLD) != 0 ? A_BOLD : 0) | ((bits & STYLE_DIM) != 0 ? A_DIM : 0) |
           ((bits & STYLE_UNDERLINE) != 0 ? A_UNDERLINE : 0) |
           ((bits & STYLE_REVERSE) != 0 ? A_REVERSE : 0);
}

static void take_theme(struct terminal *terminal, const struct theme *theme,
                       const struct theme *colorless)
{
    const char *no_color = getenv("NO_COLOR");
    const bool has_color = (no_color == NULL || no_color[0] == '\0') && has_colors() &&
                           start_color() == OK && use_default_colors() == OK && COLORS >= 8;
    /* Direct-colour entries read every number past the first eight as RGB. */
    const int colors = COLORS > 256 ? 8 : COLORS;
    for (int role = 0; role < ROLES; role++) {
        struct ink ink = {INK_DEFAULT, INK_DEFAULT, colorless->styles[role].attributes};
        if (has_color) {
            ink = style_ink(theme->styles[role], theme->styles[ROLE_TEXT], colors);
        }
        terminal->attributes[role] = attributes_of(ink.attributes);
        if (ink.foreground != INK_DEFAULT || ink.background != INK_DEFAULT) {
            terminal->pairs[role] = (short)(role + 1);
            init_pair(terminal->pairs[role], ink.foreground, ink.background);
        }
    }
}

static void set_modes(void)
{
    /* Ctrl-Z would stop the polling and the slave along with the console. */
    struct termios modes;
    if (tcgetattr(STDIN_FILENO, &modes) == 0) {
        modes.c_cc[VSUSP] = _POSIX_VDISABLE;
        tcsetattr(STDIN_FILENO, TCSANOW, &modes);
        def_prog_mode();
    }
    cbreak();
    noecho();
    curs_set(0);
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    leaveok(stdscr, TRUE);
    set_escdelay(ESCAPE_DELAY_MS);
}

static void follow_size(struct terminal *terminal)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0) {
        resize_term(size.ws_row, size.ws_col);
        clearok(curscr, TRUE);
        free(terminal->painted);
        terminal->painted = NULL;
    }
}

/* curses repeats a write until it is through, so the only way out of one is to cut it off. */
static void cut_off_output(int number)
{
    (void)number;
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    close(nowhere);
}

static void cut_off_if_ending(int number)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        if (sigismember(&pending, ending_signals[i])) {
            cut_off_output(number);
        }
    }
    alarm(LEAVE_WAIT_S);
}

/* Runs `handler` if `send` blocks on a stalled terminal. */
static void send_watched(int (*send)(void), void (*handler)(int))
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler}, NULL);
    alarm(LEAVE_WAIT_S);
    send();
    alarm(0);
}

/* Asks for presses and the wheel, in the form that has no limit on columns where that is known. */
static void report_mouse(bool is_on)
{
    if (tigetstr("kmous") != NULL) {
        fputs(is_on ? "\033[?1000h\033[?1006h" : "\033[?1006l\033[?1000l", stdout);
        fflush(stdout);
    }
}

static int take_mouse(void)
{
    report_mouse(true);
    return OK;
}

static int give_back(void)
{
    report_mouse(false);
    return endwin();
}

/* Even a crash must not leave a shell that echoes nothing and types at every click. */
static void give_back_and_die(int number)
{
    send_watched(give_back, cut_off_output);
    raise(number);
}

/* A handler that is neither, such as a sanitizer's, stays. */
static void swap_fatal_handler(void (*from)(int), void (*to)(int))
{
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        struct sigaction old;
        if (sigaction(fatal_signals[i], NULL, &old) == 0 && old.sa_handler == from) {
            sigaction(fatal_signals[i],
                      &(struct sigaction){.sa_handler = to, .sa_flags = (int)SA_RESETHAND}, NULL);
        }
    }
}

static int catch_signals(sigset_t *old_mask)
{
    sigset_t mask;
    sigemptyset(&mask);
    sigaddset(&mask, SIGWINCH);
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        sigaddset(&mask, ending_signals[i]);
    }
    pthread_sigmask(SIG_BLOCK, &mask, old_mask);
    return signalfd(-1, &mask, SFD_NONBLOCK | SFD_CLOEXEC);
}

struct terminal *terminal_open(const char *type, const struct theme *theme,
                               const struct theme *colorless, bool wants_mouse)
{
    struct terminal *terminal = mem_new(1, sizeof *terminal);
    terminal->signals = catch_signals(&terminal->old_mask);
    if (terminal->signals >= 0 && tcgetattr(STDIN_FILENO, &terminal->old_modes) == 0) {
        terminal->screen = newterm(type, stdout, stdin);
    }
    if (terminal->screen == NULL) {
        terminal_close(terminal);
        return NULL;
    }
    set_modes();
    keyboard_prepare();
    take_theme(terminal, theme, colorless);
    follow_size(terminal);
    swap_fatal_handler(SIG_DFL, give_back_and_die);
    if (wants_mouse) {
        send_watched(take_mouse, cut_off_if_ending);
    }
    return terminal;
}

void terminal_close(struct terminal *terminal)
{
    if (terminal->screen != NULL) {
        swap_fatal_handler(give_back_and_die, SIG_DFL);
        send_watched(give_back, cut_off_output);
        delscreen(terminal->screen);
        /* curses could not do this if it was cut off. */
        tcsetattr(STDIN_FILENO, TCSANOW, &terminal->old_modes);
    }
    close(terminal->signals);
    /* A hang-up brings several signals, and a late one must not cut the shutdown short. */
    sigaddset(&terminal->old_mask, SIGHUP);
    pthread_sigmask(SIG_SETMASK, &terminal->old_mask, NULL);
    free(terminal->painted);
    free(terminal);
}

void terminal_size(int *width, int *height)
{
    *width = COLS;
    *height = LINES;
}

bool terminal_wait(struct terminal *terminal, int timeout_ms)
{
    /* After a hang-up, reading a key returns at once for ever; only poll() tells the two apart. */
    struct pollfd sources[] = {{.fd = STDIN_FILENO, .events = POLLIN},
                               {.fd = terminal->signals, .events = POLLIN}};
    poll(sources, COUNT_OF(sources), timeout_ms);
    bool goes_on = (sources[0].revents & (POLLHUP | POLLERR | POLLNVAL)) == 0;
    for (struct signalfd_siginfo caught;
         read(terminal->signals, &caught, sizeof caught) == sizeof caught;) {
        if (caught.ssi_signo == SIGWINCH) {
            follow_size(terminal);
        } else {
            goes_on = false;
        }
    }
    return goes_on;
}

bool terminal_is_stalled(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    return poll(&output, 1, 0) != 1 || output.revents != POLLOUT;
}

/* curses would send nothing for an unchanged spot either, but takes long to find that out. */
static void paint_row(const struct terminal *terminal, const struct canvas *canvas, int y)
{
    const size_t size = (size_t)canvas->width * sizeof(struct spot);
    const struct spot *spots = canvas_spot(canvas, 0, y);
    struct spot *painted = &terminal->painted[(size_t)y * (size_t)canvas->width];
    if (memcmp(painted, spots, size) == 0) {
        return;
    }
    for (int x = 0; x < canvas->width; x++) {
        const struct spot *spot = &spots[x];
        cchar_t character;
        if (memcmp(&painted[x], spot, sizeof *spot) != 0 && spot->text[0] != L'\0' &&
            setcchar(&character, spot->text, terminal->attributes[spot->role],
                     terminal->pairs[spot->role], NULL) == OK) {
            mvadd_wch(y, x, &character);
        }
    }
    memcpy(painted, spots, size);
}

void terminal_paint(struct terminal *terminal, const struct canvas *canvas)
{
    if (terminal->painted == NULL) {
        terminal->painted =
            mem_new((size_t)canvas->width * (size_t)canvas->height, sizeof *terminal->painted);
    }
    for (int y = 0; y < canvas->height; y++) {
        paint_row(terminal, canvas, y);
    }
    send_watched(refresh, cut_off_if_ending);
}

void terminal_ring(void)
{
    send_watched(beep, cut_off_if_ending);
}
