#include "util/problem.h"

#include "util/text.h"

bool problem_set(struct problem *problem, const char *advice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(problem->what, sizeof problem->what, format, arguments);
    va_end(arguments);
    text_copy(problem->advice, sizeof problem->advice, advice);
    return false;
}

bool problem_is_set(const struct problem *problem)
{
    return problem->what[0] != '\0';
}
