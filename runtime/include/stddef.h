/* Common definitions (C17 7.19). A header of the C library may ask for single ones by defining __need_NAME first. */
#if !defined __need_size_t && !defined __need_ptrdiff_t && !defined __need_wchar_t && !defined __need_wint_t && \
    !defined __need_NULL && !defined _STDDEF_H
#define _STDDEF_H
#define __need_size_t
#define __need_ptrdiff_t
#define __need_wchar_t
#define __need_NULL

/* MinGW's version adds errno and its kin. */
#if defined __MINGW32__ && __STDC_HOSTED__ && __has_include(<crtdefs.h>)
#include <crtdefs.h>
#endif

#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)

#if __STDC_VERSION__ >= 201112L && !defined _GCC_MAX_ALIGN_T && !defined __DEFINED_max_align_t
#define _GCC_MAX_ALIGN_T
#define __DEFINED_max_align_t
typedef struct {
    long long __integer;
    long double __floating;
} max_align_t;
#endif

#if __STDC_VERSION__ > 201710L
typedef __typeof__(nullptr) nullptr_t;
#define unreachable() __builtin_unreachable()
#endif
#endif

/* Each library has its own macro to say that a type is defined: MinGW's, Apple's and musl's are heeded and set. */
#if defined __need_size_t && !defined _SIZE_T_DEFINED && !defined _SIZE_T && !defined __DEFINED_size_t
#define _SIZE_T_DEFINED
#define _SIZE_T
#define __DEFINED_size_t
#define __size_t
typedef __SIZE_TYPE__ size_t;
#endif

#if defined __need_ptrdiff_t && !defined _PTRDIFF_T_DEFINED && !defined _PTRDIFF_T && !defined __DEFINED_ptrdiff_t
#define _PTRDIFF_T_DEFINED
#define _PTRDIFF_T
#define __DEFINED_ptrdiff_t
typedef __PTRDIFF_TYPE__ ptrdiff_t;
#endif

#if defined __need_wchar_t && !defined _WCHAR_T_DEFINED && !defined _WCHAR_T && !defined __DEFINED_wchar_t
#define _WCHAR_T_DEFINED
#define _WCHAR_T
#define __DEFINED_wchar_t
typedef __WCHAR_TYPE__ wchar_t;
#endif

#if defined __need_wint_t && !defined _WINT_T
#define _WINT_T
typedef __WINT_TYPE__ wint_t;
#endif

#ifdef __need_NULL
#undef NULL
#define NULL ((void *)0)
#endif

#undef __need_size_t
#undef __need_ptrdiff_t
#undef __need_wchar_t
#undef __need_wint_t
#undef __need_NULL
