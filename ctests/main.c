/* Validates a built library. README.md says how to build and run this. */
#include <stdio.h>
#include <string.h>

#include "harness.h"

int main(int argc, char **argv) {
    int print_prices = argc > 1 && strcmp(argv[1], "--prices") == 0;
    argc -= print_prices;
    argv += print_prices;
    if (argc != 2 && argc != 4) {
        fprintf(stderr, "usage: harness [--prices] CASES.json [MARKET-CASES.json MARKET-FOLDER]\n");
        return 2;
    }
    printf("bermudan %s\n", berm_version());
    CHECK(strcmp(berm_last_error(), "") == 0);
    example();
    check_reference(argv[1], NULL, print_prices);
    if (argc == 4) check_reference(argv[2], argv[3], print_prices);
    check_features();
    check_books();
    check_floating_point();
    check_handles();
    check_pointers();
    check_bad_values();
    return check_summary();
}
