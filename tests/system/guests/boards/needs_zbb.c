/* Exits with 3 on a chip that has Zbb. */
int main(void)
{
    int ones;
    __asm__ volatile(".option push\n.option arch, +zbb\ncpop %0, %1\n.option pop"
                     : "=r"(ones)
                     : "r"(7));
    return ones;
}
