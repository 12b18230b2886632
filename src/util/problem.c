#include "util/problem.h"

#include "util/text.h"

void problem_vset(struct problem *problem, const char *advice, const char *format,
                  va_list arguments)
{
    text_vformat(problem->what, sizeof problem->what, format, arguments);
    text_copy(problem->advice, sizeof problem->advice, advice);
}

bool problem_set(struct problem *problem, const char *advice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_vset(problem, advice, format, arguments);
    va_end(arguments);
    return false;
}

bool problem_is_set(const struct problem *problem)
{
    return problem->what[0] != '\0';
}

char *problem_text(const struct problem *problem, char out[PROBLEM_TEXT_SIZE])
{
    return text_format(out, PROBLEM_TEXT_SIZE, "%s%s%s", problem->what,
                       problem->advice[0] != '\0' ? "; " : "", problem->advice);
}
