/* No current processor has 3DNow!. This header is here because MinGW's intrin.h includes it. */
#include <mmintrin.h>
