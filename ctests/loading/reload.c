/* Worker threads load the library, use it and unload it, 5,000 times. Usage: reload LIBRARY */
#include <bermudan.h>
#include <stdio.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
typedef HMODULE Library;
typedef FARPROC Symbol;
#define LOAD(path) LoadLibraryA(path)
#define LOOK_UP GetProcAddress
#define UNLOAD(library) FreeLibrary(library)
#else
#include <dlfcn.h>
#include <pthread.h>
typedef void *Library, *Symbol;
#define LOAD(path) dlopen(path, RTLD_NOW)
#define LOOK_UP dlsym
#define UNLOAD(library) (dlclose(library) == 0)
#endif

/* Declares a pointer with the function's own name and type. */
#define FIND(name)                                        \
    __typeof__(name) *name##_;                            \
    const Symbol name##_symbol = LOOK_UP(library, #name); \
    memcpy(&name##_, &name##_symbol, sizeof name##_)

enum { LOADS = 5000 };

static const char *path;
static double first_price;
static int loads;

/* It starts threads, and leaves a message: each uses storage of the calling thread's. */
static int use(Library library) {
    FIND(berm_curve_new);
    FIND(berm_model_hull_white);
    FIND(berm_trade_swaption);
    FIND(berm_pricer_new);
    FIND(berm_price_many);
    FIND(berm_last_error);
    FIND(berm_curve_free);
    FIND(berm_model_free);
    FIND(berm_trade_free);
    FIND(berm_pricer_free);
    const berm_date today = 46000, end = today + 1500;
    const double rate = 0.03, vol = 0.01, notional = 1;
    berm_curve *curve = NULL;
    berm_model *model = NULL;
    berm_trade *trade = NULL;
    berm_pricer *pricer = NULL;
    double prices[2] = {0, 0};
    berm_status statuses[2];
    berm_status failed = berm_curve_new_(today, &end, &rate, 1, "values=zero", &curve);
    failed |= berm_model_hull_white_(curve, NULL, 0.03, NULL, &vol, 1, NULL, &model);
    failed |= berm_trade_swaption_(today + 365, today + 1461, &notional, 1, &rate, 1, NULL, 0, "side=payer", &trade);
    failed |= berm_pricer_new_("threads=2", &pricer);
    const berm_model *const models[] = {model};
    const berm_trade *const trades[] = {trade, trade};
    failed |= berm_price_many_(pricer, models, 1, trades, 2, prices, statuses);
    failed |= berm_pricer_new_(NULL, NULL) == BERM_OK || !strstr(berm_last_error_(), "NULL");
    failed |= berm_curve_free_(curve) | berm_model_free_(model) | berm_trade_free_(trade) | berm_pricer_free_(pricer);
    if (loads == 0) first_price = prices[0];
    return !failed && prices[0] > 0 && prices[1] == first_price;
}

static Library library_in_use;

/* On every other turn the thread unloads it too, and so outlives it. */
static void *work(void *unloads) {
    library_in_use = LOAD(path);
    if (library_in_use && use(library_in_use) && (!unloads || UNLOAD(library_in_use))) loads++;
    return NULL;
}

#ifdef _WIN32
static DWORD WINAPI start(void *argument) { return work(argument) != NULL; }

static void on_a_worker(void *argument) {
    HANDLE thread = CreateThread(NULL, 0, start, argument, 0, NULL);
    if (thread) WaitForSingleObject(thread, INFINITE), CloseHandle(thread);
}
#else
static void on_a_worker(void *argument) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, work, argument) == 0) pthread_join(thread, NULL);
}
#endif

int main(int argc, char **argv) {
    if (argc != 2) return fprintf(stderr, "usage: reload LIBRARY\n"), 2;
    path = argv[1];
    for (int turn = 0; turn < LOADS && loads == turn; turn++) {
        on_a_worker(turn % 2 ? &turn : NULL);
        if (turn % 2 == 0 && library_in_use && !UNLOAD(library_in_use)) loads--;
    }
    printf("%d loads\n%d passed, %d failed\n", loads, loads == LOADS, loads != LOADS);
    return loads != LOADS;
}
