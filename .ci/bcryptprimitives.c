// Rust's standard library takes random bytes from this library of Windows 10. Wine 8 lacks it, so the check supplies one.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, (ULONG)count); }
