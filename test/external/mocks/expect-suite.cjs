// Vitest and Jest share an API, so one suite runs under both. `runner` is `vi` or `jest`.
const { wiring } = require('./wiring.cjs');

function messageOf(assertion) {
  try {
    assertion();
  } catch (error) {
    return error.message;
  }
  throw new Error('The assertion should have failed.');
}

exports.defineTests = ({ isolate, runner, test, expect }) => {
  const signup = () => isolate(wiring, 'signup', { mock: runner.fn });

  test('records the calls of members, at any depth, and of a service that is a function', async () => {
    const { unit, mocks } = await signup();

    expect(await unit.join('ada@example.com')).toBe('welcomed');

    expect(mocks.db.user.create).toHaveBeenCalledWith({ email: 'ada@example.com' });
    expect(mocks.mailer.send).toHaveBeenNthCalledWith(1, 'ada@example.com', expect.any(String));
    expect(mocks.log).toHaveBeenCalledTimes(1);
    expect(mocks.db).not.toHaveBeenCalled();
  });

  test('gives the answers that a test sets', async () => {
    const { unit, mocks } = await signup();
    mocks.db.user.find.mockResolvedValueOnce({ id: 1 }).mockRejectedValueOnce(new Error('down'));
    mocks.db.user.where.mockReturnThis();

    expect(await unit.join('ada@example.com')).toBe('already a member');
    await expect(unit.join('ada@example.com')).rejects.toThrow('down');
    expect(unit.db.user.where()).toBe(mocks.db.user);
    expect(mocks.db.user.where).toHaveReturnedTimes(1);
  });

  test('is not taken for a Jasmine spy, even with a member named `calls`', async () => {
    const { unit, mocks } = await signup();

    unit.call('555-0100');
    unit.phone('direct');

    expect(mocks.phone.calls.create).toHaveBeenCalledWith({ to: '555-0100' });
    expect(mocks.phone).toHaveBeenLastCalledWith('direct');
  });

  test('is equal to itself alone, and is not taken for a matcher', async () => {
    const { unit, mocks } = await signup();

    unit.log(unit.db);

    expect(mocks.log).toHaveBeenCalledWith(mocks.db);
    expect(mocks.log).not.toHaveBeenCalledWith(mocks.mailer);
    expect({ db: mocks.db }).not.toEqual({ db: mocks.mailer });
    expect({ db: 1 }).not.toEqual({ db: mocks.db });
  });

  test('is named in a failed assertion, and printed without being called', async () => {
    const { unit, mocks } = await signup();

    expect(messageOf(() => expect(mocks.db.user.find).toHaveBeenCalled())).toContain('db.user.find');
    expect(messageOf(() => expect(unit).toEqual({}))).toMatch(/Signup|mailer/);
    expect(messageOf(() => expect(mocks).toBe(1))).toMatch(/db/);

    for (const mock of [mocks.db, mocks.db.inspect, mocks.db.all]) expect(mock).not.toHaveBeenCalled();
  });

  test("works with the runner's own helpers", async () => {
    const { unit, mocks } = await signup();
    await unit.join('ada@example.com');

    expect(runner.isMockFunction(mocks.mailer.send)).toBe(true);
    expect(runner.spyOn(mocks.mailer, 'send')).toHaveBeenCalledTimes(1);
    runner.clearAllMocks();
    expect(mocks.mailer.send).not.toHaveBeenCalled();
  });

  test('keeps its calls and answers after dispose()', async () => {
    const { unit, mocks, dispose } = await isolate(wiring, 'users', { mock: runner.fn });
    mocks.db.user.mockReturnValue('answer');
    unit();

    await dispose();

    expect(mocks.db.user).toHaveBeenCalledTimes(1);
    expect(mocks.db.user.dispose).not.toHaveBeenCalled();
    expect(unit()).toBe('answer');
  });

  test('records what the unit does when it is disposed', async () => {
    const { mocks, dispose } = await signup();

    await dispose();

    expect(mocks.mailer.dispose).toHaveBeenCalledTimes(1);
  });

  test('can be awaited, and can be an answer of another mock', async () => {
    const { mocks } = await signup();
    mocks.db.connect.mockResolvedValue(mocks.db.user);

    expect(await mocks.db.connect()).toBe(mocks.db.user);
  });
};
