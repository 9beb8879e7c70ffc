/* Calls that overflow, truncate silently, hide errors, keep hidden state or run a shell. Lint includes this
 * before every file. */
#include <gsl/gsl_eigen.h> /* names a member "atol" */
#include <openssl/evp.h>   /* names a parameter "rand" */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#pragma GCC poison gets sprintf vsprintf strcpy strcat strncpy strncat
#pragma GCC poison atoi atol atoll atof scanf fscanf
#pragma GCC poison strtok asctime ctime gmtime localtime rand srand
#pragma GCC poison system popen mktemp tmpnam tempnam
