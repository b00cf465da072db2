// What __builtin_cpu_supports reads. Apple's runtime has these and zig's does
// not. They name no feature, which is enough to show that the rest links.

unsigned __cpu_model[4];
unsigned __cpu_features2[3];

int __cpu_indicator_init(void) { return 0; }
