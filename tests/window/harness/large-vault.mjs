export const siteTitle = (number) => `Site ${String(number).padStart(6, '0')}`;

/** Creates the default vault with `count` logins, titled in the order that they are listed. */
export async function createLargeVault(computer, count) {
  const row = (_, n) => `${siteTitle(n)},https://site${n}.example.com,user${n}@example.com,secret-${n}`;
  const csv = ['name,url,username,password', ...Array.from({ length: count }, row)].join('\n');
  await computer.createVault();
  await computer.cli(['import', await computer.file(csv, 'logins.csv')]);
}
