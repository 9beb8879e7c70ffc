/* Calls that overflow, truncate silently, hide errors, keep hidden state or run a shell. Lint includes this
 * before every file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#pragma GCC poison gets sprintf vsprintf strcpy strcat strncpy strncat
#pragma GCC poison atoi atoll atof scanf fscanf
#pragma GCC poison strtok asctime ctime gmtime localtime srand
#pragma GCC poison system popen mktemp tmpnam tempnam

/* GSL and OpenSSL use these two words as names, so only calls are refused. */
#define atol(text) atol_is_banned
#define rand() rand_is_banned
