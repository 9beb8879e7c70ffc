/* The kinds of `spehr model` that rest on the survival of kin. */
#ifndef SPEHR_CLI_MODEL_INDIRECT_H
#define SPEHR_CLI_MODEL_INDIRECT_H

// clang-format off
#define EACH_INDIRECT_MODEL(X) \
    X(child_survivorship) \
    X(orphanhood) \
    X(widowhood) \
    X(logit_life_table) \
    X(expected_orphans) \
    X(expected_siblings) \
    X(expected_kin) \
    X(aids)
// clang-format on

#endif
