/* Functions that do not return (C17 7.23). */
#ifndef __ATTRCC_STDNORETURN_H
#define __ATTRCC_STDNORETURN_H

#define noreturn _Noreturn

#endif
